import { once } from 'node:events';
import { runPlan } from '@/lib/slapd/deploy/run';
import { writeTransaction } from '@/lib/store/transaction';
import { audit } from '../audit';
import { ServiceError } from '../errors';
import type { RunningDeployment } from '../servers/memory';
import { pullInto } from './drift';
import { StoredJournal, type RunOptions } from './journal';
import { getDeployment, type DeploymentRecord } from './records';
import { findUnfinished, revert } from './revert';
import { admit, type Prepared } from './review';
import { readInstance, type Site } from './site';
import { inTurn, whileWriting } from './turns';

/** The connection that made a change may be the only one that can still take it back. */
const KEEP_ALIVE_MS = 3000;

export type Decision = Parameters<RunningDeployment['decide']>[0];

interface DeployOptions extends RunOptions {
  readonly decision?: Promise<Decision>;
}

async function awaitConfirmation(site: Site, id: number, options: DeployOptions): Promise<void> {
  const { confirmSeconds = 0, signal, decision } = options;
  const keepAlive = setInterval(
    () => void site.bound.connection.whoAmI().catch(() => undefined),
    KEEP_ALIVE_MS,
  );
  let timer: NodeJS.Timeout | undefined;
  const stopped = signal && (signal.aborted ? Promise.resolve() : once(signal, 'abort'));
  const answer = await Promise.race([
    new Promise<string>((resolve) => {
      timer = setTimeout(
        resolve,
        confirmSeconds * 1000,
        `It was not confirmed within ${confirmSeconds} seconds.`,
      );
    }),
    ...(stopped ? [stopped.then(() => 'The console stopped before it was confirmed.')] : []),
    ...(decision ? [decision] : []),
  ]);
  clearTimeout(timer);
  clearInterval(keepAlive);
  if (typeof answer === 'string') return revert(site, id, answer);
  if (!answer.keep) return revert(site, id, `${answer.by.username} reverted it.`);
  await writeTransaction(site.caller.context.db, async (tx) => {
    await tx.deployment.update({ where: { id }, data: { state: 'applied' }, select: { id: true } });
    const detail = `deployment ${id}`;
    await audit(tx, { account: answer.by }, { action: 'deployment.confirm', target: site.name, detail });
  });
}

/** Runs a plan to its end, confirmation included. It throws only where nothing was written. */
export function deploy(site: Site, prepared: Prepared, options: DeployOptions): Promise<DeploymentRecord> {
  admit(prepared.review, options.override);
  return inTurn(site, async () => {
    const [unfinished] = await findUnfinished(site);
    if (unfinished)
      throw new ServiceError(
        'conflict',
        `Nothing was written, since deployment ${unfinished.id} is not settled yet. ${unfinished.outcome}`,
      );
    if (!prepared.intent.workspaceId && (await readInstance(site)).workspaceId === null)
      await pullInto(site, prepared.before, null);
    const journal = new StoredJournal(site, prepared, options);
    const outcome = await whileWriting(site, () => runPlan(site.bound, prepared.plan, journal));
    const { id } = journal;
    if (id === undefined) throw new ServiceError('conflict', outcome.message);
    await journal.end(id, outcome);
    if (outcome.state === 'applied' && options.confirmSeconds) await awaitConfirmation(site, id, options);
    return getDeployment(site.caller, id);
  });
}
