import { plural } from '@/lib/base/plural';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { runPlan } from '@/lib/slapd/apply/run';
import { writeTransaction } from '@/lib/store/transaction';
import { audit } from '../../audit/audit';
import { ServiceError } from '../../errors';
import type { RunningDeployment } from '../../servers/memory';
import { pullInto } from '../server-config/drift';
import { runHeldSteps } from './held-run';
import { StoredJournal, type RunOptions } from './journal';
import { answers, ensureConnected, whyStopped } from './liveness';
import { getDeployment, type DeploymentRecord } from '../records';
import { revert } from './revert';
import { admit, type Prepared } from '../review/review';
import { findUnfinished } from './settle';
import { readInstance, type Site } from '../site';
import { inTurn, whileWriting } from './lock';

/** The connection that made a change may be the only one that can still take it back. */
const KEEP_ALIVE_MS = 1000;

export type Decision = Parameters<RunningDeployment['decide']>[0];

interface DeployOptions extends Omit<RunOptions, 'signal'> {
  /** Cancels it, as the stop of the process does. */
  readonly signal?: AbortSignal;
  /** Called once the deployment awaits confirmation. `over` says that no answer is needed any more. */
  readonly ask?: (record: DeploymentRecord, over: AbortSignal) => Promise<Decision>;
}

/** Gives the decision, or a sentence on why there is none. */
async function awaitDecision(
  site: Site,
  id: number,
  { confirmSeconds = 0, signal, ask }: DeployOptions & RunOptions,
): Promise<Decision | string> {
  const record = await getDeployment(site.caller, id);
  if (signal.aborted) return whyStopped(signal);
  const over = new AbortController();
  const keepAlive = setInterval(() => void answers(site), KEEP_ALIVE_MS);
  const tooLate = `It was not confirmed within ${confirmSeconds} ${plural(confirmSeconds, 'second')}.`;
  return Promise.race([
    sleep(confirmSeconds * 1000, tooLate, { signal: over.signal }),
    once(signal, 'abort', { signal: over.signal }).then(() => whyStopped(signal)),
    ...(ask ? [ask(record, over.signal)] : []),
  ]).finally(() => {
    over.abort();
    clearInterval(keepAlive);
  });
}

/** From here on nothing reverts it, not even a crash. */
async function keep(site: Site, id: number, { by }: Decision, hasHeldSteps: boolean): Promise<void> {
  const data = hasHeldSteps
    ? ({
        state: 'applying',
        outcome: 'The change is kept, and the steps that waited for that run now.',
      } as const)
    : ({ state: 'applied' } as const);
  await writeTransaction(site.caller.context.db, async (tx) => {
    await tx.deployment.update({
      where: { id },
      data: { ...data, keptBy: by.username },
      select: { id: true },
    });
    const detail = `deployment ${id}`;
    await audit(tx, { account: by }, { action: 'deployment.confirm', target: site.name, detail });
  });
}

async function awaitConfirmation(
  site: Site,
  id: number,
  options: DeployOptions & RunOptions,
  hasHeldSteps: boolean,
): Promise<void> {
  const answer = await awaitDecision(site, id, options);
  if (typeof answer === 'string') return revert(site, id, answer);
  if (!answer.keep) return revert(site, id, `${answer.by.username} chose to revert it.`);
  await keep(site, id, answer, hasHeldSteps);
  if (hasHeldSteps) await runHeldSteps(site, id, options);
}

/** Runs a plan to its end, confirmation included. It throws only where nothing was written. */
export function deploy(site: Site, prepared: Prepared, given: DeployOptions): Promise<DeploymentRecord> {
  admit(prepared.review, given.override);
  const { signal: stopping } = site.caller.context.servers.stopping;
  const options = { ...given, signal: given.signal ? AbortSignal.any([given.signal, stopping]) : stopping };
  return inTurn(site, async () => {
    const [unfinished] = await findUnfinished(site);
    if (unfinished)
      throw new ServiceError(
        'conflict',
        `Nothing was written, since deployment ${unfinished.id} is not settled yet. ${unfinished.outcome}`,
      );
    await ensureConnected(site);
    if (!prepared.intent.workspaceId && (await readInstance(site)).workspaceId === null)
      await pullInto(site, prepared.before, null);
    const journal = new StoredJournal(site, prepared, options);
    const outcome = await whileWriting(site, () => runPlan(site.bound, journal.firstPlan, journal));
    const { id, heldFrom } = journal;
    if (id === undefined) throw new ServiceError('conflict', outcome.message);
    await journal.end(id, outcome);
    if (outcome.state === 'applied' && options.confirmSeconds)
      await awaitConfirmation(site, id, options, heldFrom !== undefined);
    const record = await getDeployment(site.caller, id);
    const { undoes } = prepared.intent;
    if (undoes !== undefined && record.state === 'applied')
      await site.caller.context.db.deployment.updateMany({
        where: { id: undoes, state: 'stuck' },
        data: { state: 'reverted', outcome: `It needed attention until deployment ${id} rolled it back.` },
      });
    return record;
  });
}
