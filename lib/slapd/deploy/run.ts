// Runs a plan on a server, and takes it back if any part of it fails.
import { setTimeout as sleep } from 'node:timers/promises';
import { maskSecretsInText } from '@/lib/config/secrets';
import { compareServers } from '@/lib/plan/compare';
import { toChange } from '@/lib/plan/ldif';
import { planRestore, resultOf } from '@/lib/plan/plan';
import { copiesRepair } from '@/lib/plan/repair';
import { fingerprintOf } from '@/lib/plan/server-config';
import { changesTls, detourWithoutCertificates, tlsRepair } from '@/lib/plan/tls';
import type { Plan, ServerConfig, Step, Write } from '@/lib/plan/types';
import { Connection } from '../connection/connection';
import { ConnectionError, LdapError } from '../connection/errors';
import { monitorValues, readServerConfig } from './read';
import type { BoundServer, Journal, JournalEvent, Outcome, StepState } from './types';

/** A write waits until slapd is idle, which a reindex or a long search puts off. */
const WRITE_TIMEOUT_MS = 60 * 60 * 1000;
const POLL_MS = 100;
/** slapd gives the reason only to its own log. */
const TLS_HINT =
  ' Check that slapd can read each file, that the key fits the certificate, and that its TLS library knows the ciphers.';

function reasonOf(error: unknown): string {
  return maskSecretsInText(error instanceof Error ? error.message : String(error)).replace(/\.?$/, '.');
}

function isUnwilling(error: unknown): boolean {
  return error instanceof LdapError && error.code === 53;
}

function unlessRefusal(error: unknown): void {
  if (!(error instanceof LdapError)) throw error;
}

class Run {
  private readonly states: StepState[];
  private connection: Connection;
  private mayBeReindexing = false;

  constructor(
    private readonly server: BoundServer,
    private readonly plan: Plan,
    private readonly journal: Journal,
    private readonly before: ServerConfig,
  ) {
    this.states = plan.steps.map(() => 'not-run');
    this.connection = server.connection;
  }

  outcome(
    state: Outcome['state'],
    message: string,
    after?: ServerConfig,
    leftovers: readonly string[] = [],
  ): Outcome {
    return { state, message, steps: this.states, leftovers, after };
  }

  /** A write during a reindex would freeze every client. Only cn=Monitor tells when one is over. */
  private async awaitReindex(): Promise<void> {
    for (let isFirst = true; ; isFirst = false) {
      const lists = await Promise.all(
        ['Tasklist', 'Runqueue'].map((name) =>
          monitorValues(this.connection, `cn=${name},cn=Threads`, 'monitoredInfo'),
        ),
      );
      this.mayBeReindexing &&= lists.includes(undefined);
      if (!lists.flat().some((task) => task?.includes('online_index'))) return;
      if (isFirst) this.journal.progress?.('Waiting for slapd to finish reindexing.');
      await sleep(POLL_MS);
    }
  }

  private async write(write: Write): Promise<void> {
    await this.connection.write(toChange(write), undefined, WRITE_TIMEOUT_MS);
  }

  private async send(write: Write): Promise<void> {
    await this.awaitReindex();
    try {
      await this.write(write);
    } catch (error) {
      const detour =
        isUnwilling(error) &&
        changesTls(write) &&
        detourWithoutCertificates(await readServerConfig(this.connection), write);
      if (!detour) throw error;
      const [before, itself, after] = detour;
      await this.write(before).catch(unlessRefusal);
      await this.write(itself).finally(() => this.write(after).catch(unlessRefusal));
    }
  }

  private async applyStep(step: Step, index: number): Promise<void> {
    const event: JournalEvent = { index, step, direction: 'apply' };
    await this.journal.beforeWrite?.(event);
    try {
      await this.send(step.write);
    } catch (error) {
      this.states[index] = error instanceof LdapError ? 'failed' : 'unknown';
      await this.journal.afterWrite?.(event, reasonOf(error)).catch(() => undefined);
      const hint = error instanceof LdapError && step.flags.includes('tls') ? TLS_HINT : '';
      throw new Error(
        `Step ${index + 1} of ${this.states.length} failed (${step.summary.replace(/\.$/, '')}): ${reasonOf(error)}${hint}`,
        { cause: error },
      );
    }
    this.states[index] = 'applied';
    this.mayBeReindexing = step.flags.includes('reindex');
    await this.journal.afterWrite?.(event, undefined);
  }

  /** Reads cn=config through a new connection, as the next user would. */
  private async readAfresh(): Promise<ServerConfig> {
    const fresh = await Connection.open(this.connection.endpoint, this.server.bind);
    try {
      return await readServerConfig(fresh);
    } finally {
      fresh.close();
    }
  }

  private async verify(): Promise<ServerConfig> {
    const after = await this.readAfresh().catch((error: unknown) => {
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
    try {
      for (const [index, step] of this.plan.steps.entries()) await this.applyStep(step, index);
      await this.awaitReindex();
      const after = await this.verify();
      const note = this.mayBeReindexing
        ? ' slapd may still be reindexing; without cn=Monitor that cannot be seen.'
        : '';
      return this.outcome(
        'applied',
        `The change is in place: it reads back as planned, and a fresh bind works.${note}`,
        after,
        this.plan.leftovers,
      );
    } catch (error) {
      return await this.recover(reasonOf(error));
    } finally {
      if (this.connection !== this.server.connection) this.connection.close();
    }
  }

  /** A journal that fails must not keep the server from being put right. */
  private async undoStep(step: Step, index: number): Promise<void> {
    const event: JournalEvent = { index, step, direction: 'undo' };
    await this.journal.beforeWrite?.(event).catch(() => undefined);
    try {
      for (const write of step.undo) await this.send(write);
    } catch (error) {
      await this.journal.afterWrite?.(event, reasonOf(error)).catch(() => undefined);
      throw error;
    }
    this.states[index] = 'undone';
    await this.journal.afterWrite?.(event, undefined).catch(() => undefined);
  }

  /** After a lost connection, the server's entries tell whether the last write arrived. */
  private async reconnect(): Promise<void> {
    this.connection = await Connection.open(this.connection.endpoint, this.server.bind);
    const index = this.states.indexOf('unknown');
    if (index < 0) return;
    const without = resultOf(this.before, { ...this.plan, steps: this.plan.steps.slice(0, index) });
    this.states[index] =
      compareServers(without, await readServerConfig(this.connection)).length === 0 ? 'failed' : 'applied';
  }

  /** Takes back the steps, and then what they left stale in slapd's memory. */
  private async undo(): Promise<void> {
    const reached = await readServerConfig(this.connection);
    const failed = this.plan.steps[this.states.indexOf('failed')];
    if (failed?.flags.includes('tls'))
      await this.write(tlsRepair(reached, failed.write)).catch((error: unknown) => {
        // Without certificates slapd says no, but its memory is right again.
        if (!isUnwilling(error)) throw error;
      });
    const done = this.plan.steps.filter((_, index) => this.states[index] === 'applied');
    const expected = resultOf(this.before, { ...this.plan, steps: done });
    if (compareServers(expected, reached).length > 0 && this.states.includes('failed'))
      throw new Error('Somebody else changed cn=config meanwhile, so nothing was undone.');
    for (const [index, step] of [...done.entries()].toReversed())
      if (step.undo.length > 0) await this.undoStep(step, index);
    for (const write of copiesRepair(reached, this.before)) await this.send(write);
  }

  private async recover(cause: string): Promise<Outcome> {
    let trouble = '';
    try {
      if (!this.connection.isOpen) await this.reconnect();
      await this.undo().catch((error: unknown) => {
        if (error instanceof ConnectionError) throw error;
        trouble = ` Undoing failed: ${reasonOf(error)}`;
      });
      const after = await readServerConfig(this.connection);
      const { steps, leftovers } = planRestore(after, this.before);
      if (steps.length > 0 || trouble)
        return this.outcome('partial', `${cause}${trouble} ${this.stepsInPlace()}`, after, leftovers);
      const state =
        leftovers.length > 0
          ? 'The server is as before, but for what it cannot remove while it runs.'
          : 'The server is as before.';
      return this.outcome('undone', `${cause} ${state}`, after, leftovers);
    } catch (error) {
      const message = `${cause} Since then cn=config cannot be read: ${reasonOf(error)} ${this.stepsInPlace()}`;
      return this.outcome('unknown', message);
    }
  }

  private stepsInPlace(): string {
    const numbers = (wanted: StepState): string =>
      this.states.flatMap((state, index) => (state === wanted ? index + 1 : [])).join(', ');
    const open = numbers('unknown') && ` Step ${numbers('unknown')} may or may not be.`;
    return `Steps in place: ${numbers('applied') || 'none'}.${open}`;
  }
}

/** Throws only before the first write: if cn=config cannot be read, or `journal.begin` throws. */
export async function runPlan(server: BoundServer, plan: Plan, journal: Journal = {}): Promise<Outcome> {
  const before = await readServerConfig(server.connection);
  const run = new Run(server, plan, journal, before);
  const [refusal] = plan.refusals;
  if (refusal) return run.outcome('refused', `${refusal.message} Nothing was changed.`, before);
  if (fingerprintOf(before) !== plan.fingerprint)
    return run.outcome(
      'refused',
      'cn=config has changed since the plan was made. Nothing was changed: plan again.',
      before,
    );
  await journal.begin?.(before);
  return run.apply();
}
