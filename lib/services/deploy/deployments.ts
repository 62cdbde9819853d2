// Planning, applying and confirming on a saved server.
import * as z from 'zod';
import { requireRole, type Caller } from '../caller';
import { ServiceError } from '../errors';
import { readServer } from '../servers/servers';
import { shortText } from '../validate';
import { addressOfServer } from './addresses';
import { change, intentOf } from './intents';
import { findDeployments, getDeployment, type DeploymentRecord } from './records';
import { settle } from './revert';
import { prepare, stalePlan, type Prepared, type Review } from './review';
import { deploy, type Decision } from './run';
import { withSite, type Site } from './site';
import { inTurn } from './turns';

const DEFAULT_CONFIRM_SECONDS = 120;

export const consent = z.object({
  fingerprint: z.string().describe('That of the plan that was reviewed.'),
  message: shortText('message', 400).optional(),
  override: shortText('reason', 500)
    .optional()
    .describe('Why it goes ahead although an expectation is not met.'),
});
export const planBody = z.object({ change });
export const newDeployment = consent.extend({
  change,
  confirmSeconds: z
    .int()
    .min(0)
    .max(3600)
    .optional()
    .describe(
      'It reverts unless confirmed in this time; 0 for never. By default 120 for access, security and TLS.',
    ),
});
export const decisionBody = z.object({ keep: z.boolean() });

async function prepareChange(
  site: Site,
  wanted: z.infer<typeof change>,
  skipsImpact: boolean,
): Promise<Prepared> {
  if (!site.server?.readOnly) await inTurn(site, () => settle(site));
  return prepare(site, await intentOf(site, wanted), { skipsImpact });
}

export function planChange(
  caller: Caller,
  serverId: string,
  body: z.infer<typeof planBody>,
): Promise<Review> {
  return withSite(
    caller,
    serverId,
    {},
    async (site) => (await prepareChange(site, body.change, false)).review,
  );
}

/** Answers once the values from before are stored. The rest goes on, whatever becomes of the request. */
export async function startDeployment(
  caller: Caller,
  serverId: string,
  { change: wanted, fingerprint, confirmSeconds, ...options }: z.infer<typeof newDeployment>,
): Promise<DeploymentRecord> {
  const {
    log,
    servers: { deployments },
  } = caller.context;
  const stopper = new AbortController();
  let decide: (decision: Decision) => void;
  const decision = new Promise<Decision>((resolve) => (decide = resolve));
  const id = await new Promise<number>((resolve, reject) => {
    let begun: number | undefined;
    const onBegin = (given: number): void => {
      deployments.set(given, { decide, ended, stop: () => stopper.abort() });
      resolve((begun = given));
    };
    const ended = withSite(caller, serverId, { write: true }, async (site) => {
      const prepared = await prepareChange(site, wanted, true);
      if (prepared.plan.fingerprint !== fingerprint) throw stalePlan(site.name);
      const seconds = confirmSeconds ?? (prepared.review.needsConfirmation ? DEFAULT_CONFIRM_SECONDS : 0);
      const control = { onBegin, decision, signal: stopper.signal, confirmSeconds: seconds };
      return deploy(site, prepared, { ...options, ...control });
    })
      .catch((err: Error) =>
        begun === undefined ? reject(err) : log.error({ err, deployment: begun }, 'A deployment broke off'),
      )
      .finally(() => deployments.delete(begun ?? 0));
  });
  return getDeployment(caller, id);
}

/** Keeps or reverts a deployment that awaits confirmation. */
export async function decideDeployment(
  caller: Caller,
  id: number,
  { keep }: z.infer<typeof decisionBody>,
): Promise<DeploymentRecord> {
  requireRole(caller, 'admin');
  const running = caller.context.servers.deployments.get(id);
  const wasAwaited = running && (await getDeployment(caller, id)).state === 'unconfirmed';
  if (wasAwaited) {
    running.decide({ keep, by: caller.account });
    await running.ended;
  }
  const record = await getDeployment(caller, id);
  if (keep ? record.state === 'applied' : wasAwaited || record.state === 'reverted') return record;
  throw new ServiceError('conflict', `Deployment ${id} does not await confirmation. ${record.outcome}`);
}

/** Those of the command line too. The server need not be up. */
export async function listDeployments(caller: Caller, serverId: string): Promise<DeploymentRecord[]> {
  const { db } = caller.context;
  const address = addressOfServer(await readServer(db, serverId));
  return findDeployments(db, { instance: { addresses: { some: { address } } } });
}
