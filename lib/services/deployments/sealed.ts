import type { ServerConfig, Step } from '@/lib/plan/types';
import type { Context } from '../context';
import { ServiceError } from '../errors';

const OWNER = 'deployments';

export function seal({ sealer }: Context, value: unknown): string {
  return sealer.seal(JSON.stringify(value), OWNER);
}

/** Undefined if it was sealed with another key file. */
export function tryUnseal<T extends ServerConfig | Step = ServerConfig>(
  { sealer }: Context,
  sealed: string | null,
): T | undefined {
  const text = sealed && sealer.open(sealed, OWNER);
  return text ? (JSON.parse(text) as T) : undefined;
}

export function unsealConfig(context: Context, sealed: string | null): ServerConfig {
  const config = tryUnseal(context, sealed);
  if (config) return config;
  throw new ServiceError(
    'conflict',
    'The earlier values do not open with this key file. Put the secret.key of that time into the data folder.',
  );
}
