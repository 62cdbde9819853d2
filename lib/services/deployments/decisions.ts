// What an administrator says to a deployment that has begun: keep, revert or cancel.
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { writeTransaction } from '@/lib/store/transaction';
import { audit, type AuditAction } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import type { RunningDeployment } from '../servers/memory';
import { HELD_STEPS_UNFINISHED } from './run/held-run';
import { getDeployment, type DeploymentRecord } from './records';
import { ifIdle } from './run/lock';

/** An index may take minutes, which no request should wait for. */
const PATIENCE_MS = 5000;

export const decisionBody = z.object({ keep: z.boolean() });

function endOrPatience({ ended }: RunningDeployment): Promise<unknown> {
  return Promise.race([ended, sleep(PATIENCE_MS, undefined, { ref: false })]);
}

function runsElsewhere(id: number): ServiceError {
  return new ServiceError(
    'conflict',
    `Deployment ${id} does not run in this console. If a command started it, answer or press Ctrl+C in its terminal. If its process has ended, it is taken back when the server can be reached.`,
  );
}

/** Changes the record alone, if it still has the state that it was seen in. */
function conclude(
  caller: Caller,
  { id, state, workspaceId }: DeploymentRecord,
  action: AuditAction,
  data: Pick<DeploymentRecord, 'state' | 'outcome'>,
): Promise<void> {
  return writeTransaction(caller.context.db, async (tx) => {
    const { count } = await tx.deployment.updateMany({ where: { id, state }, data });
    if (count > 0) await audit(tx, caller, { action, target: `deployment ${id}`, workspaceId });
  });
}

/** Keeps or reverts a deployment that awaits confirmation, or keeps one that needs attention as it is. */
export async function decideDeployment(
  caller: Caller,
  id: number,
  { keep }: z.infer<typeof decisionBody>,
): Promise<DeploymentRecord> {
  requireRole(caller, 'admin');
  const running = caller.context.servers.deployments.get(id);
  const seen = await getDeployment(caller, id);
  const isAwaited = seen.state === 'unconfirmed';
  if (isAwaited) {
    if (!running) throw runsElsewhere(id);
    running.decide({ keep, by: caller.account });
    await (keep ? endOrPatience(running) : running.ended);
  } else if (keep && seen.state === 'stuck') {
    const outcome = `${seen.outcome} ${caller.account.username} kept it as it is.`;
    await conclude(caller, seen, 'deployment.keep', { state: 'kept', outcome });
  }
  const record = await getDeployment(caller, id);
  const isKept = record.keptBy !== undefined || record.state === 'applied' || record.state === 'kept';
  if (keep ? isKept : !isKept && (isAwaited || record.state === 'reverted')) return record;
  throw new ServiceError('conflict', `Deployment ${id} does not await confirmation. ${record.outcome}`);
}

/** Gives up the held steps of a kept deployment that waits for its server. */
async function giveUp(caller: Caller, seen: DeploymentRecord, why: string): Promise<void> {
  const { instanceId } = await caller.context.db.deployment.findUniqueOrThrow({
    where: { id: seen.id },
    select: { instanceId: true },
  });
  const data = { state: 'stuck', outcome: `${HELD_STEPS_UNFINISHED} ${why}` } as const;
  if (instanceId !== null && seen.keptBy !== undefined)
    await ifIdle({ caller, instanceId }, () => conclude(caller, seen, 'deployment.cancel', data));
}

/** Stops a deployment, and takes back what is not kept yet. The answer says how far that got. */
export async function cancelDeployment(caller: Caller, id: number): Promise<DeploymentRecord> {
  requireRole(caller, 'admin');
  const { db, servers } = caller.context;
  const running = servers.deployments.get(id);
  const seen = await getDeployment(caller, id);
  if (seen.state !== 'applying' && seen.state !== 'unconfirmed')
    throw new ServiceError('conflict', `Deployment ${id} is not being applied any more. ${seen.outcome}`);
  const why = `${caller.account.username} cancelled it.`;
  if (running) {
    running.cancel(why);
    const { workspaceId } = seen;
    await audit(db, caller, { action: 'deployment.cancel', target: `deployment ${id}`, workspaceId });
    await endOrPatience(running);
  } else await giveUp(caller, seen, why);
  const record = await getDeployment(caller, id);
  if (!running && record.state === seen.state) throw runsElsewhere(id);
  return record;
}
