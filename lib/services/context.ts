import { randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { createLocks, type TryLock } from '@/lib/store/lock';
import { packagePath } from '@/lib/store/package-path';
import { createSealer, type Sealer } from '@/lib/store/seal';
import { openStore, type Db } from '@/lib/store/store';
import { createRefusalLimits, type RefusalLimits } from './audit/refusals';
import { createAuth, type Auth } from './auth/auth';
import { createJobRunner, type JobRunner } from './jobs/runner';
import { createLog } from './log';
import { createServerMemory, type ServerMemory } from './servers/memory';

const GUESS_WINDOW_SECONDS = 300;

/** All that services share, made once for each process. */
export interface Context {
  readonly dataDir: string;
  readonly db: Db;
  readonly log: Logger;
  readonly auth: Auth;
  readonly runJob: JobRunner;
  readonly tryLock: TryLock;
  readonly sealer: Sealer;
  readonly servers: ServerMemory;
  /** The newest few datasets that viewers asked for, gzipped. */
  readonly maskedDatasets: Map<string, Promise<Uint8Array>>;
  readonly sampleDir: string;
  /** Opens the set-up page while there is no account. Each start has a new one. */
  readonly setupToken: string;
  readonly passwordGuesses: { readonly byAccount: RateLimiterMemory; readonly byAddress: RateLimiterMemory };
  readonly refusalLimits: RefusalLimits;
  /** What recent requests made, for clients that send them again. */
  readonly recentCreations: Map<string, Promise<unknown>>;
}

export async function createContext(
  dataDir: string,
  { publicUrl, logLevel = 'warn' }: { publicUrl?: URL; logLevel?: string } = {},
): Promise<Context> {
  const store = await openStore(dataDir);
  return {
    dataDir,
    db: store.db,
    log: createLog(logLevel),
    auth: createAuth(store, publicUrl),
    runJob: createJobRunner(),
    tryLock: createLocks(dataDir),
    sealer: createSealer(store.secretKey),
    servers: createServerMemory(),
    maskedDatasets: new Map(),
    sampleDir: packagePath('sample'),
    setupToken: randomBytes(24).toString('base64url'),
    refusalLimits: createRefusalLimits(),
    recentCreations: new Map(),
    passwordGuesses: {
      byAccount: new RateLimiterMemory({ points: 5, duration: GUESS_WINDOW_SECONDS }),
      byAddress: new RateLimiterMemory({ points: 50, duration: GUESS_WINDOW_SECONDS }),
    },
  };
}
