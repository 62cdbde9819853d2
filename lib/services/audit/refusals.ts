import { RateLimiterMemory } from 'rate-limiter-flexible';
import type { Account, Visitor } from '../auth/caller';
import { audit, STRANGER } from './audit';

const HOUR_SECONDS = 60 * 60;
const MAX_TEXT_LENGTH = 300;

/** How many refusals are recorded in an hour. Anybody can cause them, so they must not fill the disk. */
export interface RefusalLimits {
  readonly byAccount: RateLimiterMemory;
  readonly byAddress: RateLimiterMemory;
  readonly allStrangers: RateLimiterMemory;
}

export function createRefusalLimits(): RefusalLimits {
  const hourly = (points: number): RateLimiterMemory =>
    new RateLimiterMemory({ points, duration: HOUR_SECONDS });
  return { byAccount: hourly(300), byAddress: hourly(30), allStrangers: hourly(200) };
}

/** Gives how many more records the limits allow after this one, or -1 if they do not allow this one. */
async function countRefusal({ context, address = '' }: Visitor, account?: Account): Promise<number> {
  const { byAccount, byAddress, allStrangers } = context.refusalLimits;
  const count = (limiter: RateLimiterMemory, key: string): Promise<number> =>
    limiter.consume(key).then(
      ({ remainingPoints }) => remainingPoints,
      () => -1,
    );
  if (account) return count(byAccount, account.id);
  const left = await count(byAddress, address);
  return left < 0 ? left : Math.min(left, await count(allStrangers, ''));
}

/** Records a refused request by its method and path, since a query may hold a secret. It never fails. */
export async function auditRefusal(
  by: Visitor & { readonly account?: Account },
  { method, url }: { method?: string; url?: string },
  reason: string,
): Promise<void> {
  const left = await countRefusal(by, by.account);
  if (left < 0) return;
  const path = url?.replace(/^\w+:\/\/[^/]*|[?#].*/gs, '');
  const target = `${method} ${path}`.slice(0, MAX_TEXT_LENGTH);
  const notice = left === 0 ? ' Further refusals like this one are not recorded for up to an hour.' : '';
  const detail = reason.slice(0, MAX_TEXT_LENGTH) + notice;
  const { db, log } = by.context;
  await audit(
    db,
    { ...by, account: by.account ?? STRANGER },
    { action: 'request.refused', target, detail },
  ).catch((error: unknown) => log.error({ err: error }, 'A refusal could not be recorded'));
}
