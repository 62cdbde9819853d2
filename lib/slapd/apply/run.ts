// Runs a plan on a server, and undoes it if any part of it fails.
import { maskSecretsInText } from '@/lib/config/secrets';
import { compareServers } from '@/lib/plan/model/compare';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import { planRestore, resultOf } from '@/lib/plan/plan';
import { inheritedSettingsRepair } from '@/lib/plan/steps/repair';
import { tlsRepair } from '@/lib/plan/steps/tls';
import type { Behaviour, Plan, ServerConfig, Step } from '@/lib/plan/types';
import { ConnectionError, LdapError } from '../connection/errors';
import { newFault } from './behaviour';
import { ConfigConnection, StillReindexing, isUnwillingToPerform } from './config-connection';
import { expectOldValues } from './old-values';
import { ignoreUnreadable } from './read';
import type { BoundServer, Journal, JournalEvent, Outcome, StepState } from './types';
import { verdictOnApply, verdictOnUndo } from './verdict';

const REINDEX_NOTES = {
  over: '',
  running: ' slapd is still reindexing.',
  unseen: ' slapd may still be reindexing; without cn=Monitor that cannot be seen.',
};

function reasonOf(error: unknown): string {
  return maskSecretsInText(error instanceof Error ? error.message : String(error)).replace(/\.?$/, '.');
}

/** Advice for a refused TLS change, since slapd gives the reason only in its own log. */
function tlsHint(error: LdapError): string {
  return isUnwillingToPerform(error)
    ? ' This slapd takes no TLS change that leaves it without certificates. Stop it, and make the change offline.'
    : ' Check that slapd can read each file, that the key fits the certificate, and that its TLS library knows the ciphers.';
}

class Run {
  private readonly states: StepState[];

  constructor(
    private readonly connection: ConfigConnection,
    private readonly plan: Plan,
    private readonly journal: Journal,
    private readonly before: ServerConfig,
    private readonly behaviour: Behaviour,
  ) {
    this.states = plan.steps.map(() => 'not-run');
  }

  private outcome(state: Outcome['state'], message: string, more: Partial<Outcome> = {}): Outcome {
    return { state, message, steps: this.states, leftovers: [], ...more };
  }

  private async applyStep(step: Step, index: number): Promise<void> {
    const event: JournalEvent = { index, step, direction: 'apply' };
    await this.connection.waitUntilWritable();
    if (this.journal.signal?.aborted) throw new Error('The run was stopped.');
    await this.journal.beforeWrite?.(event);
    try {
      await expectOldValues(this.connection, this.before, this.plan.steps.slice(0, index), step);
      await this.connection.send(step.write);
    } catch (error) {
      this.states[index] = error instanceof ConnectionError ? 'unknown' : 'failed';
      await this.journal.afterWrite?.(event, reasonOf(error)).catch(() => undefined);
      const hint = error instanceof LdapError && step.flags.includes('tls') ? tlsHint(error) : '';
      throw new Error(
        `Step ${index + 1} of ${this.journal.stepCount ?? this.states.length} failed (${step.summary.replace(/\.$/, '')}): ${reasonOf(error)}${hint}`,
        { cause: error },
      );
    }
    this.states[index] = 'applied';
    await this.journal.afterWrite?.(event, undefined);
  }

  private async readBack(): Promise<ServerConfig> {
    const after = await this.connection.readOnNewConnection().catch((error: unknown) => {
      throw new Error(`After the change, a fresh connection fails: ${reasonOf(error)}`, { cause: error });
    });
    const expected = resultOf(this.before, this.plan);
    const [difference] =
      fingerprintOf(expected) === fingerprintOf(after) ? [] : compareServers(expected, after);
    if (!difference) return after;
    throw new Error(
      `cn=config does not read back as planned: see ${difference.setting ?? 'the entry'} in ${difference.place}.`,
    );
  }

  async apply(): Promise<Outcome> {
    const { plan, connection } = this;
    try {
      for (const [index, step] of plan.steps.entries()) await this.applyStep(step, index);
      const reindexes = plan.steps.some(({ flags }) => flags.includes('reindex'));
      const note = reindexes ? REINDEX_NOTES[await connection.awaitReindex()] : '';
      const after = await this.readBack();
      const now = await connection.observe(after);
      const fault = newFault(now, this.behaviour);
      if (fault) throw new Error(`After the change, ${fault}.`);
      const { message, caveat } = verdictOnApply(plan, now);
      return this.outcome('applied', message + note, { caveat, after, leftovers: plan.leftovers });
    } catch (error) {
      return await this.recover(reasonOf(error));
    }
  }

  /** Undoes one step. Errors from the journal are ignored, so that they cannot stop the undo. */
  private async undoStep(step: Step, index: number): Promise<void> {
    const event: JournalEvent = { index, step, direction: 'undo' };
    await this.connection.waitUntilWritable();
    await this.journal.beforeWrite?.(event).catch(() => undefined);
    try {
      for (const write of step.undo) await this.connection.send(write);
    } catch (error) {
      await this.journal.afterWrite?.(event, reasonOf(error)).catch(() => undefined);
      throw error;
    }
    this.states[index] = 'undone';
    await this.journal.afterWrite?.(event, undefined).catch(() => undefined);
  }

  private resultOf(steps: readonly Step[]): ServerConfig {
    return resultOf(this.before, { ...this.plan, steps });
  }

  /** After a lost connection, the server's entries tell whether the last write arrived. */
  private async reconnect(): Promise<void> {
    await this.connection.reconnect();
    const index = this.states.indexOf('unknown');
    if (index < 0) return;
    const now = await this.connection.read().catch(ignoreUnreadable);
    const without = this.resultOf(this.plan.steps.slice(0, index));
    this.states[index] = now && compareServers(without, now).length === 0 ? 'failed' : 'applied';
  }

  /** Undoes the applied steps, and then refreshes the values that they left stale in slapd's memory. */
  private async undo(): Promise<void> {
    const { connection, plan } = this;
    const done = plan.steps.filter((_, index) => this.states[index] === 'applied');
    const expected = this.resultOf(done);
    // The change itself may be what keeps cn=config from being read.
    const reached = (await connection.read().catch(ignoreUnreadable)) ?? expected;
    const failed = plan.steps[this.states.indexOf('failed')];
    if (failed?.flags.includes('tls'))
      await connection.write(tlsRepair(reached, failed.write)).catch((error: unknown) => {
        // Without certificates slapd refuses this write, but still resets its TLS state in memory.
        if (!isUnwillingToPerform(error)) throw error;
      });
    if (failed && compareServers(expected, reached).length > 0)
      throw new Error('Somebody else changed cn=config meanwhile, so nothing was undone.');
    for (const [index, step] of [...done.entries()].toReversed())
      if (step.undo.length > 0) await this.undoStep(step, index);
    for (const write of inheritedSettingsRepair(reached, this.before)) {
      await connection.waitUntilWritable();
      await connection.send(write);
    }
  }

  private async recover(cause: string): Promise<Outcome> {
    let undoError = '';
    try {
      if (!this.connection.isOpen) await this.reconnect();
      await this.undo().catch((error: unknown) => {
        if (error instanceof ConnectionError || error instanceof StillReindexing) throw error;
        undoError = ` Undoing failed: ${reasonOf(error)}`;
      });
      const after = await this.connection.read();
      const { steps, leftovers } = planRestore(after, this.before);
      if (steps.length > 0 || undoError)
        return this.outcome('partial', `${cause}${undoError} ${this.stepsInPlace()}`, { after, leftovers });
      const undone = this.plan.steps.map((step, at) => (this.states[at] === 'undone' ? step : undefined));
      const now = await this.connection.observe(after);
      const { message, caveat } = verdictOnUndo(undone, now, this.behaviour, leftovers);
      return this.outcome('undone', `${cause} ${message}`, { caveat, after, leftovers });
    } catch (error) {
      const reason = reasonOf(error);
      const obstacle =
        error instanceof StillReindexing
          ? 'The undo must wait for the reindex to end.'
          : `Since then cn=config cannot be read${cause.includes(reason) ? '.' : `: ${reason}`}`;
      return this.outcome('unknown', `${cause}${undoError} ${obstacle} ${this.stepsInPlace()}`);
    }
  }

  private stepsInPlace(): string {
    const numbers = (wanted: StepState): string =>
      this.states.flatMap((state, index) => (state === wanted ? index + 1 : [])).join(', ');
    const open = numbers('unknown') && ` Step ${numbers('unknown')} may or may not be.`;
    const lasting = numbers('applied') && ' A restart does not take them back.';
    return `Steps in place: ${numbers('applied') || 'none'}.${open}${lasting}`;
  }
}

/** Throws only before the first write: if cn=config cannot be read, or `journal.begin` throws. */
export async function runPlan(server: BoundServer, plan: Plan, journal: Journal = {}): Promise<Outcome> {
  const connection = new ConfigConnection(server, journal);
  const before = await connection.read();
  const refused = (message: string): Outcome => {
    const steps = plan.steps.map((): StepState => 'not-run');
    return { state: 'refused', message, steps, leftovers: [], after: before };
  };
  const [refusal] = plan.refusals;
  if (refusal) return refused(`${refusal.message} Nothing was changed.`);
  if (fingerprintOf(before) !== plan.fingerprint)
    return refused('cn=config has changed since the plan was made. Nothing was changed: plan again.');
  const behaviour = await connection.observe(before);
  await journal.begin?.({ ...before, behaviour });
  return new Run(connection, plan, journal, before, behaviour).apply().finally(() => connection.close());
}
