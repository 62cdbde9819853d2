// Planning, applying and confirming on a saved server.
import * as z from 'zod';
import type { Caller } from '../auth/caller';
import { readServer } from '../servers/servers';
import { shortText } from '../validate';
import { addressOfServer } from './addresses';
import { requireSamePlan } from './review/fingerprint';
import { change, intentOf } from './review/intents';
import { findDeployments, getDeployment, type DeploymentRecord } from './records';
import type { Review } from './review/review-schema';
import { prepare, type Prepared } from './review/review';
import { deploy, type Decision } from './run/run';
import { settle } from './run/settle';
import { withSite, type Site } from './site';
import { inTurn } from './run/lock';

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
      deployments.set(given, { decide, ended, cancel: (why) => stopper.abort(new Error(why)) });
      resolve((begun = given));
    };
    const ended = withSite(caller, serverId, { write: true }, async (site) => {
      const prepared = await prepareChange(site, wanted, true);
      requireSamePlan(site.name, fingerprint, prepared.review.fingerprint);
      const seconds = confirmSeconds ?? (prepared.review.needsConfirmation ? DEFAULT_CONFIRM_SECONDS : 0);
      const control = { onBegin, ask: () => decision, signal: stopper.signal, confirmSeconds: seconds };
      return deploy(site, prepared, { ...options, ...control });
    })
      .catch((err: Error) =>
        begun === undefined ? reject(err) : log.error({ err, deployment: begun }, 'A deployment broke off'),
      )
      .finally(() => deployments.delete(begun ?? 0));
  });
  return getDeployment(caller, id);
}

/** Those of the command line too. The server need not be up. */
export async function listDeployments(caller: Caller, serverId: string): Promise<DeploymentRecord[]> {
  const { db } = caller.context;
  const address = addressOfServer(await readServer(db, serverId));
  return findDeployments(db, { instance: { addresses: { some: { address } } } });
}
