// Runs the steps that waited for a deployment to be kept. Nothing here is ever undone, as that would meet a reindex.
import { compareServers } from '@/lib/plan/model/compare';
import { afterSteps, countHeldStepsDone } from '@/lib/plan/steps/held-steps';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import type { ServerConfig, Step } from '@/lib/plan/types';
import { readServerConfig } from '@/lib/slapd/apply/read';
import { runPlan } from '@/lib/slapd/apply/run';
import type { Deployment } from '@/lib/store/generated/client';
import { writeTransaction } from '@/lib/store/transaction';
import { audit } from '../../audit/audit';
import { inStep } from '../server-config/drift';
import { ensureConnected, isObstacle, whileAnswering, whyStopped } from './liveness';
import { seal, tryOpen } from '../sealed';
import { readInstance, type Site } from '../site';
import { StepJournal, type Following } from './step-journal';
import { describeServer, recordBeneath } from '../server-config/texts';
import { whileWriting } from './lock';

export const HELD_STEPS_UNFINISHED =
  'The change is kept, but the steps that waited for that are not finished.';

interface Ending {
  readonly state: 'applying' | 'applied' | 'stuck';
  readonly outcome: string;
  /** What the deployment has made of the server, where that is known. */
  readonly result?: ServerConfig;
  readonly lacksSteps?: boolean;
}

function stuck(why: string, result?: ServerConfig): Ending {
  return { state: 'stuck', outcome: `${HELD_STEPS_UNFINISHED} ${why}`, result, lacksSteps: true };
}

function postponed(obstacle: string): Ending {
  return {
    state: 'applying',
    outcome: `${HELD_STEPS_UNFINISHED} ${obstacle} They go on when the server can be reached.`,
  };
}

class HeldRun {
  readonly journal: StepJournal;
  private readonly kept: ServerConfig | undefined;
  private readonly held: readonly Step[];

  constructor(
    private readonly site: Site,
    private readonly row: Deployment & { steps: { detail: string }[] },
    private readonly following: Following,
  ) {
    const { context } = site.caller;
    this.kept = tryOpen(context, row.after);
    this.held = row.steps
      .slice(row.heldFrom ?? 0)
      .flatMap(({ detail }) => tryOpen<Step>(context, detail) ?? []);
    this.journal = Object.assign(new StepJournal(site, row.steps.length, following), { id: row.id });
  }

  /** A cancelled run must not go on later. One that the console's stop cut short does. */
  unreachable(obstacle: string): Ending {
    const { signal } = this.following;
    if (!signal.aborted || this.site.caller.context.servers.stopping.signal.aborted)
      return postponed(obstacle);
    return stuck(`${whyStopped(signal)} ${obstacle} A step that was sent may yet take effect.`);
  }

  async run(): Promise<Ending> {
    const { site, kept, held, journal } = this;
    const { signal } = this.following;
    if (!kept) return stuck('They do not open with this key file.');
    await ensureConnected(site);
    const now = await readServerConfig(site.bound.connection);
    const earlier = countHeldStepsDone(kept, held, now);
    if (earlier === undefined)
      return stuck('Somebody else has changed cn=config meanwhile. Plan again.', kept);
    await journal.skipTo((this.row.heldFrom ?? 0) + earlier);
    await journal.noteStamps();
    const steps = held.slice(earlier).map((step) => ({ ...step, undo: [] }));
    const plan = { steps, fingerprint: fingerprintOf(now), refusals: [], leftovers: [], warnings: [] };
    const { state, message, after } = await runPlan(site.bound, plan, journal);
    const count = earlier + journal.stepsDone;
    // What others have changed is left out, so that it shows as drift.
    const expected = afterSteps(kept, held.slice(0, count));
    const result = after && compareServers(expected, after).length === 0 ? after : expected;
    if (state === 'applied') return { state, outcome: message, result };
    if (count === held.length && signal.aborted) {
      const outcome = `${whyStopped(signal)} By then every step was written, so the change stays. The result was not checked, and slapd may still be reindexing.`;
      return { state: 'applied', outcome, result };
    }
    if (!after) return this.unreachable('The server does not answer.');
    // A write whose answer was lost may have arrived.
    if (count < (countHeldStepsDone(kept, held, after) ?? 0)) return this.run();
    const why = signal.aborted ? whyStopped(signal) : (journal.failure ?? message);
    return { ...stuck(why, result), lacksSteps: count < held.length };
  }
}

async function store(site: Site, row: Deployment, ending: Ending, journal: StepJournal): Promise<void> {
  const { caller, name } = site;
  const { id, workspaceId, revisionAfter } = row;
  const { state, result, lacksSteps } = ending;
  const outcome = row.caveat ? `${ending.outcome} As for the earlier steps: ${row.caveat}` : ending.outcome;
  const instance = await readInstance(site);
  // The deployment's revision has all steps, so it then says more than the server does.
  const isOverstated = result && lacksSteps && workspaceId !== null && workspaceId === instance.workspaceId;
  const text = isOverstated && (await describeServer(site, instance, result));
  const marks = result && (await journal.marksOf(instance));
  await writeTransaction(caller.context.db, async (tx) => {
    const message = `${row.message} (in part)`;
    const revision = text
      ? await recordBeneath(tx, caller, workspaceId, { ...text, origin: 'applied', message })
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
      const data = { ...inStep(site, result, revision ?? instance.knownRevision), marks };
      await tx.instance.update({ where: { id: instance.id }, data });
    }
    if (state === 'stuck')
      await audit(tx, caller, { action: 'deployment.fail', target: name, detail: `deployment ${id}, stuck` });
  });
}

/** It goes on from wherever an earlier try ended. It needs the server's turn. */
export async function runHeldSteps(site: Site, id: number, following: Following): Promise<void> {
  const row = await site.caller.context.db.deployment.findUniqueOrThrow({
    where: { id },
    include: { steps: { orderBy: { position: 'asc' } } },
  });
  const held = new HeldRun(site, row, following);
  const ending = await whileWriting(site, () => whileAnswering(site, following.signal, held.run())).catch(
    (error: unknown) => {
      if (!isObstacle(error)) throw error;
      return held.unreachable(error.message);
    },
  );
  await store(site, row, ending, held.journal);
}
