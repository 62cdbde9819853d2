import { createHash } from 'node:crypto';
import type { Caller } from '@/lib/services/auth/caller';

const REMEMBER_MS = 60 * 60 * 1000;

/**
 * Runs `create` once for each `Idempotency-Key`, so that a client which lost the answer can ask again. Results stay
 * in memory only, because one may hold a new token. A failure is forgotten.
 */
export function createOnce(
  { context: { recentCreations }, account }: Caller,
  { url, headers }: Request,
  body: unknown,
  create: () => Promise<unknown>,
): Promise<unknown> {
  const key = headers.get('idempotency-key');
  if (!key) return create();
  const request = JSON.stringify([account.id, key, url, body ?? headers.get('content-length')]);
  const id = createHash('sha256').update(request).digest('hex');
  const earlier = recentCreations.get(id);
  if (earlier) return earlier;
  const result = create();
  recentCreations.set(id, result);
  result.then(
    () => setTimeout(() => recentCreations.delete(id), REMEMBER_MS).unref(),
    () => recentCreations.delete(id),
  );
  return result;
}
