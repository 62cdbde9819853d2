import type { Connection } from '@/lib/slapd/connection/connection';
import type { ConnectionError } from '@/lib/slapd/connection/errors';
import type { SlapdProcess } from '@/lib/slapd/sandbox/process';
import type { Account } from '../auth/caller';
import type { ServerBind } from './input';

export interface PersonalBind {
  readonly bind: ServerBind;
  /** The `transportKey` of the server when the bind was given. The bind is never used with another. */
  readonly transport: string;
  readonly madeAt: number;
}

export interface RefusedPassword {
  readonly refusal: string;
  readonly until: number;
}

export interface BindTurn {
  /** The endpoint that it uses. */
  readonly route: string;
  /** Resolves as the turn ends, with the reason if the server could not be reached. */
  readonly outage: Promise<Pick<ConnectionError, 'step' | 'message' | 'advice'> | undefined>;
}

export interface IdleConnection {
  readonly key: string;
  readonly connection: Connection;
  readonly timer: NodeJS.Timeout;
}

export interface RunningDeployment {
  /** Has an effect only while the deployment awaits confirmation. */
  decide(decision: { keep: boolean; by: Account; address?: string }): void;
  /** Reverts the deployment, whether it is being written or awaits confirmation. `why` is a whole sentence. */
  cancel(why: string): void;
  readonly ended: Promise<unknown>;
}

/** What the console knows of servers and never stores. Plain collections, since two bundles share them. */
export interface ServerMemory {
  /** By account, then by server. */
  readonly personalBinds: Map<string, Map<string, PersonalBind>>;
  readonly idle: Set<IdleConnection>;
  /** By `accountKey`, then by a digest of the password. */
  readonly refusedPasswords: Map<string, Map<string, RefusedPassword>>;
  /** By `accountKey`. */
  readonly bindTurns: Map<string, BindTurn>;
  /** A digest of each user's change to an entry that got no answer, until they next write to it. */
  readonly unansweredWrites: Map<string, string>;
  /** The same for Password Modify, without a digest. */
  readonly unansweredPasswords: Set<string>;
  /** By server. */
  readonly sandboxes: Map<string, SlapdProcess>;
  /** One element for each sandbox that is being built. */
  readonly building: Set<object>;
  /** By id. */
  readonly deployments: Map<number, RunningDeployment>;
  /** The running recoveries of deployments that lost their process or their server. */
  readonly recoveries: Set<Promise<void>>;
  /** Aborted once the process is told to end, with an error whose message says so. */
  readonly stopping: AbortController;
  /** What `serve FILE` opened, by workspace and then by path in it. No other file is ever written. */
  readonly hostPaths: Map<string, ReadonlyMap<string, string>>;
}

export function createServerMemory(): ServerMemory {
  return {
    personalBinds: new Map(),
    idle: new Set(),
    refusedPasswords: new Map(),
    bindTurns: new Map(),
    unansweredWrites: new Map(),
    unansweredPasswords: new Set(),
    sandboxes: new Map(),
    building: new Set(),
    deployments: new Map(),
    recoveries: new Set(),
    stopping: new AbortController(),
    hostPaths: new Map(),
  };
}
