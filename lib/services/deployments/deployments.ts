// Planning, applying and confirming on a saved server.
import * as z from 'zod';
import type { Caller } from '../auth/caller';
import { readServer } from '../servers/servers';
import { shortText } from '../validate';
import { addressOfServer } from './addresses';
import { withConnectedSlapd, type ConnectedSlapd } from './connected-slapd';
import { findDeployments, getDeployment, type DeploymentRecord } from './records';
import { requireSamePlan } from './review/fingerprint';
import { changeRequest, intentOf } from './review/intents';
import { planAndReview, type ReviewedPlan } from './review/review';
import type { Review } from './review/review-schema';
import { withServerLock } from './run/lock';
import { recoverDeployments } from './run/recover';
import { deploy, type Decision } from './run/run';

const DEFAULT_CONFIRM_SECONDS = 120;

export const applyOptions = z.object({
  fingerprint: z.string().describe('That of the plan that was reviewed.'),
  message: shortText('message', 400).optional(),
  override: shortText('reason', 500)
    .optional()
    .describe('Why it goes ahead although an expectation is not met, or a logged client breaks.'),
});
export const planBody = z.object({ change: changeRequest });
export const newDeployment = applyOptions.extend({
  change: changeRequest,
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
  slapd: ConnectedSlapd,
  wanted: z.infer<typeof changeRequest>,
  skipsImpact: boolean,
): Promise<ReviewedPlan> {
  if (!slapd.server?.readOnly) await withServerLock(slapd, () => recoverDeployments(slapd));
  return planAndReview(slapd, await intentOf(slapd, wanted), { skipsImpact });
}

export function planChange(
  caller: Caller,
  serverId: string,
  body: z.infer<typeof planBody>,
): Promise<Review> {
  return withConnectedSlapd(
    caller,
    serverId,
    {},
    async (slapd) => (await prepareChange(slapd, body.change, false)).review,
  );
}

/** Returns once the earlier values are stored. The deployment then continues even if the request ends. */
export async function startDeployment(
  caller: Caller,
  serverId: string,
  { change: wanted, fingerprint, confirmSeconds, ...options }: z.infer<typeof newDeployment>,
): Promise<DeploymentRecord> {
  const {
    log,
    servers: { deployments },
  } = caller.context;
  const cancellation = new AbortController();
  let decide: (decision: Decision) => void;
  const decision = new Promise<Decision>((resolve) => (decide = resolve));
  const id = await new Promise<number>((resolve, reject) => {
    let startedId: number | undefined;
    const onBegin = (given: number): void => {
      deployments.set(given, { decide, ended, cancel: (why) => cancellation.abort(new Error(why)) });
      resolve((startedId = given));
    };
    const ended = withConnectedSlapd(caller, serverId, { write: true }, async (slapd) => {
      const prepared = await prepareChange(slapd, wanted, true);
      requireSamePlan(slapd.name, fingerprint, prepared.review.fingerprint);
      const seconds = confirmSeconds ?? (prepared.review.needsConfirmation ? DEFAULT_CONFIRM_SECONDS : 0);
      const control = { onBegin, ask: () => decision, signal: cancellation.signal, confirmSeconds: seconds };
      return deploy(slapd, prepared, { ...options, ...control });
    })
      .catch((err: Error) =>
        startedId === undefined
          ? reject(err)
          : log.error({ err, deployment: startedId }, 'A deployment broke off'),
      )
      .finally(() => deployments.delete(startedId ?? 0));
  });
  return getDeployment(caller, id);
}

/** Includes the deployments made from the command line. The server need not be up. */
export async function listDeployments(caller: Caller, serverId: string): Promise<DeploymentRecord[]> {
  const { db } = caller.context;
  const address = addressOfServer(await readServer(db, serverId));
  return findDeployments(db, { instance: { addresses: { some: { address } } } });
}
