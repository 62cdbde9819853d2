// Takes back a deployment that nobody confirmed, or whose process died.
import { compareServers } from '@/lib/plan/compare';
import { planRestore } from '@/lib/plan/plan';
import { afterWrites } from '@/lib/plan/result';
import { withoutChange } from '@/lib/plan/take-back';
import type { ServerConfig, Step } from '@/lib/plan/types';
import { Connection } from '@/lib/slapd/connection/connection';
import { ConnectionError, LdapError } from '@/lib/slapd/connection/errors';
import { ConfigUnreadable, readServerConfig, readSession } from '@/lib/slapd/deploy/read';
import { runPlan } from '@/lib/slapd/deploy/run';
import type { Deployment, DeploymentState } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { writeTransaction } from '@/lib/store/transaction';
import { audit } from '../audit';
import { inStep, noticeDrift, recordDrift } from './drift';
import { findDeployments, type DeploymentRecord } from './records';
import { seal, tryOpen } from './sealed';
import { readInstance, UNFINISHED, type Site } from './site';
import { whileWriting } from './turns';

const TRIES_AGAIN = 'The revert is tried again when the server can be reached.';

interface Ending {
  readonly state: DeploymentState;
  readonly outcome: string;
  /** What the server has, where it could be read. */
  readonly now?: ServerConfig;
  /** What the console expects of it after a revert. */
  readonly known?: ServerConfig;
}

export function withLeftovers(message: string, leftovers: readonly string[]): string {
  return [message, ...leftovers.filter((leftover) => !message.includes(leftover))].join(' ');
}

function stillInPlace(obstacle: string): string {
  return `The change may still be in place: ${obstacle} ${TRIES_AGAIN}`;
}

function differs(a: ServerConfig, b: ServerConfig): boolean {
  return compareServers(a, b).length > 0;
}

function* statesAlong(before: ServerConfig, steps: readonly Step[]): Generator<ServerConfig> {
  let state = before;
  for (const { write } of steps) yield (state = afterWrites(state, [write]));
}

async function restore(site: Site, { id, ...row }: Deployment): Promise<Ending> {
  const { context } = site.caller;
  const [before, after] = [tryOpen(context, row.before), tryOpen(context, row.after)];
  if (!before || !after)
    return {
      state: 'stuck',
      outcome: 'Its earlier values do not open with this key file, so it stays as it is.',
    };
  const { connection, bind } = site.bound;
  if (!connection.isOpen) site.bound = { bind, connection: await Connection.open(connection.endpoint, bind) };
  const now = await readServerConfig(site.bound.connection);
  const rows = await context.db.deploymentStep.findMany({
    where: { deploymentId: id },
    orderBy: { position: 'asc' },
  });
  const steps = rows.flatMap(({ detail }) => tryOpen<Step>(context, detail) ?? []);
  const takingBack = withoutChange({ before, after, now, between: statesAlong(before, steps) });
  if ('clash' in takingBack)
    return {
      state: 'stuck',
      outcome: `Somebody else has since changed ${takingBack.clash}, so nothing was taken back. Keep the server as it is, or roll the deployment back.`,
      now,
    };
  const { target } = takingBack;
  // A state that is neither end of the deployment may hold somebody else's work.
  if (differs(now, before) && differs(now, after))
    await recordDrift(site, now, `${site.name} as it was found before deployment ${id} was reverted`);
  const plan = planRestore(now, target, await readSession(site.bound));
  const result = plan.steps.length + plan.refusals.length > 0 ? await runPlan(site.bound, plan) : undefined;
  if (result?.state === 'unknown') return { state: 'reverting', outcome: `${result.message} ${TRIES_AGAIN}` };
  if (result && result.state !== 'applied')
    return {
      state: 'stuck',
      outcome: `The revert failed, so the change is still in place, or a part of it. ${result.message}`,
      now: result.after,
    };
  const keepsOthers = differs(target, before);
  const outcome = `The server is as it was before${keepsOthers ? ', but for what others have changed since' : ''}.`;
  const last = result?.after ?? now;
  return {
    state: 'reverted',
    outcome: withLeftovers(outcome, plan.leftovers),
    now: last,
    known: keepsOthers ? before : last,
  };
}

/** It needs the server's turn. `why` is a sentence. */
export async function revert(site: Site, id: number, why: string): Promise<void> {
  const { db } = site.caller.context;
  const row = await db.deployment.update({ where: { id }, data: { state: 'reverting', outcome: why } });
  const { state, outcome, now, known } = await whileWriting(site, () => restore(site, row)).catch(
    (error: unknown): Ending => {
      if (!(
        error instanceof ConnectionError ||
        error instanceof LdapError ||
        error instanceof ConfigUnreadable
      ))
        throw error;
      return { state: 'reverting', outcome: stillInPlace(error.message) };
    },
  );
  const instance = await readInstance(site);
  await writeTransaction(db, async (tx) => {
    await tx.deployment.update({ where: { id }, data: { state, outcome: `${why} ${outcome}` } });
    if (state === 'reverting') return;
    await audit(tx, site.caller, {
      action: known ? 'deployment.revert' : 'deployment.fail',
      target: site.name,
      detail: `deployment ${id}. ${why}`,
      workspaceId: row.workspaceId ?? undefined,
    });
    if (!known) return;
    const written = { deploymentId: id, state: { in: ['sent', 'done'] as ('sent' | 'done')[] } };
    await tx.deploymentStep.updateMany({ where: written, data: { state: 'undone' } });
    const knownRevision =
      instance.workspaceId === row.workspaceId ? row.revisionBefore : instance.knownRevision;
    const data = instance.drift
      ? { knownRevision, known: seal(site.caller.context, known) }
      : inStep(site, known, knownRevision);
    await tx.instance.update({ where: { id: site.instanceId }, data });
  });
  if (now) await noticeDrift(site, now);
}

export function findUnfinished({ caller, instanceId }: Site): Promise<DeploymentRecord[]> {
  return findDeployments(caller.context.db, { instanceId, state: { in: UNFINISHED } });
}

function unfinishedRows(
  db: Transaction,
  instanceId: string,
): Promise<Pick<Deployment, 'id' | 'confirmBy'>[]> {
  return db.deployment.findMany({
    where: { instanceId, state: { in: UNFINISHED } },
    select: { id: true, confirmBy: true },
    orderBy: { id: 'desc' },
  });
}

function whyUnfinished({ confirmBy }: Pick<Deployment, 'confirmBy'>): string {
  return confirmBy ? 'It was never confirmed.' : 'It was interrupted.';
}

/** Reverts what a dead process left unfinished, and gives those deployments. It needs the server's turn. */
export async function settle(site: Site): Promise<DeploymentRecord[]> {
  const { db } = site.caller.context;
  const unfinished = await unfinishedRows(db, site.instanceId);
  for (const row of unfinished) await revert(site, row.id, whyUnfinished(row));
  return findDeployments(db, { id: { in: unfinished.map(({ id }) => id) } });
}

/** Says what keeps the console from settling a server. It needs the server's turn. */
export async function postponeSettling(db: Transaction, instanceId: string, obstacle: string): Promise<void> {
  for (const row of await unfinishedRows(db, instanceId)) {
    const data = { state: 'reverting', outcome: `${whyUnfinished(row)} ${stillInPlace(obstacle)}` } as const;
    await db.deployment.updateMany({ where: { id: row.id }, data });
  }
}
