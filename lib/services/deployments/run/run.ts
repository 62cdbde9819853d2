import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { plural } from '@/lib/base/plural';
import { runPlan } from '@/lib/slapd/apply/run';
import { audit } from '../../audit/audit';
import { ServiceError } from '../../errors';
import type { RunningDeployment } from '../../servers/memory';
import { readInstance, type ConnectedSlapd } from '../connected-slapd';
import { getDeployment, type DeploymentRecord } from '../records';
import { requireApplicable, type ReviewedPlan } from '../review/review';
import { pullInto } from '../server-config/drift';
import { runHeldSteps } from './held-steps';
import { StoredJournal, type RunOptions } from './journal';
import { isAnswering, ensureConnected, abortReason } from './liveness';
import { withServerLock, withWriteLock } from './lock';
import { findUnfinished } from './recover';
import { revert } from './revert';

/** The connection that made a change is kept alive, since it may be the only one that can still revert it. */
const KEEP_ALIVE_MS = 1000;

export type Decision = Parameters<RunningDeployment['decide']>[0];

interface DeployOptions extends Omit<RunOptions, 'signal'> {
  /** Cancels the deployment, as a shutdown of the process also does. */
  readonly signal?: AbortSignal;
  /** Called once the deployment awaits confirmation. `over` is aborted when an answer is no longer needed. */
  readonly ask?: (record: DeploymentRecord, over: AbortSignal) => Promise<Decision>;
}

/** Returns the decision, or a sentence on why there is none. */
async function awaitDecision(
  slapd: ConnectedSlapd,
  id: number,
  { confirmSeconds = 0, signal, ask }: DeployOptions & RunOptions,
): Promise<Decision | string> {
  const record = await getDeployment(slapd.caller, id);
  if (signal.aborted) return abortReason(signal);
  const over = new AbortController();
  const keepAlive = setInterval(() => void isAnswering(slapd), KEEP_ALIVE_MS);
  const tooLate = `It was not confirmed within ${confirmSeconds} ${plural(confirmSeconds, 'second')}.`;
  return Promise.race([
    sleep(confirmSeconds * 1000, tooLate, { signal: over.signal }),
    once(signal, 'abort', { signal: over.signal }).then(() => abortReason(signal)),
    ...(ask ? [ask(record, over.signal)] : []),
  ]).finally(() => {
    over.abort();
    clearInterval(keepAlive);
  });
}

/** Marks the deployment as kept. After this nothing reverts it, not even a crash. */
async function keep(
  slapd: ConnectedSlapd,
  id: number,
  { by, address }: Decision,
  hasHeldSteps: boolean,
): Promise<void> {
  const data = hasHeldSteps
    ? ({
        state: 'applying',
        outcome: 'The change is kept, and the steps that waited for that run now.',
      } as const)
    : ({ state: 'applied' } as const);
  await slapd.caller.context.db.$transaction(async (tx) => {
    await tx.deployment.update({
      where: { id },
      data: { ...data, keptBy: by.username },
      select: { id: true },
    });
    const detail = `deployment ${id}`;
    await audit(tx, { account: by, address }, { action: 'deployment.confirm', target: slapd.name, detail });
  });
}

async function awaitConfirmation(
  slapd: ConnectedSlapd,
  id: number,
  options: DeployOptions & RunOptions,
  hasHeldSteps: boolean,
): Promise<void> {
  const answer = await awaitDecision(slapd, id, options);
  if (typeof answer === 'string') return revert(slapd, id, answer);
  const { by: account, address } = answer;
  if (!answer.keep) return revert(slapd, id, `${account.username} chose to revert it.`, { account, address });
  await keep(slapd, id, answer, hasHeldSteps);
  if (hasHeldSteps) await runHeldSteps(slapd, id, options);
}

/** Runs a plan to its end, confirmation included. It throws only where nothing was written. */
export function deploy(
  slapd: ConnectedSlapd,
  prepared: ReviewedPlan,
  given: DeployOptions,
): Promise<DeploymentRecord> {
  requireApplicable(prepared.review, given.override);
  const { signal: stopping } = slapd.caller.context.servers.stopping;
  const options = { ...given, signal: given.signal ? AbortSignal.any([given.signal, stopping]) : stopping };
  return withServerLock(slapd, async () => {
    const [unfinished] = await findUnfinished(slapd);
    if (unfinished)
      throw new ServiceError(
        'conflict',
        `Nothing was written, since deployment ${unfinished.id} is not settled yet. ${unfinished.outcome}`,
      );
    await ensureConnected(slapd);
    if (!prepared.intent.workspaceId && (await readInstance(slapd)).workspaceId === null)
      await pullInto(slapd, prepared.before, null);
    const journal = new StoredJournal(slapd, prepared, options);
    const outcome = await withWriteLock(slapd, () => runPlan(slapd.bound, journal.firstPlan, journal));
    const { id, heldFrom } = journal;
    if (id === undefined) throw new ServiceError('conflict', outcome.message);
    await journal.end(id, outcome);
    if (outcome.state === 'applied' && options.confirmSeconds)
      await awaitConfirmation(slapd, id, options, heldFrom !== undefined);
    const record = await getDeployment(slapd.caller, id);
    const { undoes } = prepared.intent;
    if (undoes !== undefined && record.state === 'applied')
      await slapd.caller.context.db.deployment.updateMany({
        where: { id: undoes, state: 'stuck' },
        data: { state: 'reverted', outcome: `It needed attention until deployment ${id} rolled it back.` },
      });
    return record;
  });
}
