// Runs the held steps: those that wait until a deployment is kept. They are never undone, since an undo could
// collide with a reindex.
import { compareServers } from '@/lib/plan/model/compare';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import { afterSteps, countHeldStepsDone } from '@/lib/plan/steps/held-steps';
import type { ServerConfig, Step } from '@/lib/plan/types';
import { readServerConfig } from '@/lib/slapd/apply/read';
import { runPlan } from '@/lib/slapd/apply/run';
import type { Deployment } from '@/lib/store/generated/client';
import { audit } from '../../audit/audit';
import { readInstance, type ConnectedSlapd } from '../connected-slapd';
import { seal, tryUnseal } from '../sealed';
import { inSyncUpdate } from '../server-config/drift';
import { serverAsSnapshot, recordBelowHead } from '../server-config/server-revisions';
import { ensureConnected, isServerFailure, withStopTimeout, abortReason } from './liveness';
import { withWriteLock } from './lock';
import { StepJournal, type RunControl } from './step-journal';

export const HELD_STEPS_UNFINISHED =
  'The change is kept, but the steps that waited for that are not finished.';

interface HeldRunResult {
  readonly state: 'applying' | 'applied' | 'stuck';
  readonly outcome: string;
  /** The server's cn=config after the deployment, if that is known. */
  readonly result?: ServerConfig;
  readonly lacksSteps?: boolean;
}

function stuck(why: string, result?: ServerConfig): HeldRunResult {
  return { state: 'stuck', outcome: `${HELD_STEPS_UNFINISHED} ${why}`, result, lacksSteps: true };
}

function postponed(reason: string): HeldRunResult {
  return {
    state: 'applying',
    outcome: `${HELD_STEPS_UNFINISHED} ${reason} They go on when the server can be reached.`,
  };
}

class HeldRun {
  readonly journal: StepJournal;
  private readonly kept: ServerConfig | undefined;
  private readonly held: readonly Step[];

  constructor(
    private readonly slapd: ConnectedSlapd,
    private readonly row: Deployment & { steps: { detail: string }[] },
    private readonly control: RunControl,
  ) {
    const { context } = slapd.caller;
    this.kept = tryUnseal(context, row.after);
    this.held = row.steps
      .slice(row.heldFrom ?? 0)
      .flatMap(({ detail }) => tryUnseal<Step>(context, detail) ?? []);
    this.journal = Object.assign(new StepJournal(slapd, row.steps.length, control), { id: row.id });
  }

  /** A cancelled run must not resume later. A run that the console's shutdown interrupted does resume. */
  unreachable(reason: string): HeldRunResult {
    const { signal } = this.control;
    if (!signal.aborted || this.slapd.caller.context.servers.stopping.signal.aborted)
      return postponed(reason);
    return stuck(`${abortReason(signal)} ${reason} A step that was sent may yet take effect.`);
  }

  async run(): Promise<HeldRunResult> {
    const { slapd, kept, held, journal } = this;
    const { signal } = this.control;
    if (!kept) return stuck('They do not open with this key file.');
    await ensureConnected(slapd);
    const now = await readServerConfig(slapd.bound.connection);
    const earlier = countHeldStepsDone(kept, held, now);
    if (earlier === undefined)
      return stuck('Somebody else has changed cn=config meanwhile. Plan again.', kept);
    await journal.skipTo((this.row.heldFrom ?? 0) + earlier);
    await journal.rememberCsns();
    const steps = held.slice(earlier).map((step) => ({ ...step, undo: [] }));
    const plan = { steps, fingerprint: fingerprintOf(now), refusals: [], leftovers: [], warnings: [] };
    const { state, message, after } = await runPlan(slapd.bound, plan, journal);
    const count = earlier + journal.stepsDone;
    // What others have changed is left out, so that it shows as drift.
    const expected = afterSteps(kept, held.slice(0, count));
    const result = after && compareServers(expected, after).length === 0 ? after : expected;
    if (state === 'applied') return { state, outcome: message, result };
    if (count === held.length && signal.aborted) {
      const outcome = `${abortReason(signal)} By then every step was written, so the change stays. The result was not checked, and slapd may still be reindexing.`;
      return { state: 'applied', outcome, result };
    }
    if (!after) return this.unreachable('The server does not answer.');
    // A write whose answer was lost may have arrived.
    if (count < (countHeldStepsDone(kept, held, after) ?? 0)) return this.run();
    const why = signal.aborted ? abortReason(signal) : (journal.failure ?? message);
    return { ...stuck(why, result), lacksSteps: count < held.length };
  }
}

async function storeResult(
  slapd: ConnectedSlapd,
  row: Deployment,
  ending: HeldRunResult,
  journal: StepJournal,
): Promise<void> {
  const { caller, name } = slapd;
  const { id, workspaceId, revisionAfter } = row;
  const { state, result, lacksSteps } = ending;
  const outcome = row.caveat ? `${ending.outcome} As for the earlier steps: ${row.caveat}` : ending.outcome;
  const instance = await readInstance(slapd);
  // The deployment's revision includes every step, so it does not match a server that lacks some.
  const revisionHasExtraSteps =
    result && lacksSteps && workspaceId !== null && workspaceId === instance.workspaceId;
  const text = revisionHasExtraSteps && (await serverAsSnapshot(slapd, instance, result));
  const marks = result && (await journal.ownCsns(instance));
  await caller.context.db.$transaction(async (tx) => {
    const message = `${row.message} (in part)`;
    const revision = text
      ? await recordBelowHead(tx, caller, workspaceId, { ...text, origin: 'applied', message })
      : undefined;
    if (text && revisionAfter !== null)
      await tx.revision.updateMany({
        where: { workspaceId, number: revisionAfter },
        data: { origin: 'saved' },
      });
    await tx.deployment.update({
      where: { id },
      data: { state, outcome, revisionAfter: revision, after: result && seal(caller.context, result) },
      select: { id: true },
    });
    if (result) {
      const data = { ...inSyncUpdate(slapd, result, revision ?? instance.knownRevision), marks };
      await tx.instance.update({ where: { id: instance.id }, data });
    }
    if (state === 'stuck')
      await audit(tx, caller, { action: 'deployment.fail', target: name, detail: `deployment ${id}, stuck` });
  });
}

/** Resumes where an earlier attempt ended. The caller must hold the server's lock. */
export async function runHeldSteps(slapd: ConnectedSlapd, id: number, control: RunControl): Promise<void> {
  const row = await slapd.caller.context.db.deployment.findUniqueOrThrow({
    where: { id },
    include: { steps: { orderBy: { position: 'asc' } } },
  });
  const held = new HeldRun(slapd, row, control);
  const ending = await withWriteLock(slapd, () => withStopTimeout(slapd, control.signal, held.run())).catch(
    (error: unknown) => {
      if (!isServerFailure(error)) throw error;
      return held.unreachable(error.message);
    },
  );
  await storeResult(slapd, row, ending, held.journal);
}
