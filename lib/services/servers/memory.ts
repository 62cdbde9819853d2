import type { Connection } from '@/lib/slapd/connection/connection';
import type { SlapdProcess } from '@/lib/slapd/sandbox/process';
import type { Account } from '../auth/caller';
import type { ServerBind } from './input';

export interface PersonalBind {
  readonly bind: ServerBind;
  /** The route that it was typed for. It is never sent along another. */
  readonly route: string;
  readonly madeAt: number;
}

export interface IdleConnection {
  readonly key: string;
  readonly connection: Connection;
  readonly timer: NodeJS.Timeout;
}

export interface RunningDeployment {
  /** Counts only while it awaits confirmation. */
  decide(decision: { keep: boolean; by: Account }): void;
  /** Takes it back, whether it is being written or awaits confirmation. `why` is a sentence. */
  cancel(why: string): void;
  readonly ended: Promise<unknown>;
}

/** What the console knows of servers and never stores. Plain collections, since two bundles share them. */
export interface ServerMemory {
  /** By account, then by server. */
  readonly personalBinds: Map<string, Map<string, PersonalBind>>;
  readonly idle: Set<IdleConnection>;
  /** Saved passwords that were refused, by the version of the bind. */
  readonly refusals: Map<string, { readonly message: string; readonly until: number }>;
  /** By server. */
  readonly sandboxes: Map<string, SlapdProcess>;
  /** What sandboxes are being made from just now. */
  readonly building: Set<object>;
  /** By id. */
  readonly deployments: Map<number, RunningDeployment>;
  /** The work on deployments that had lost their process or their server. */
  readonly settling: Set<Promise<void>>;
  /** Aborted once the process is told to end, with an error whose message says so. */
  readonly stopping: AbortController;
  /** What `serve FILE` opened, by workspace and then by path in it. No other file is ever written. */
  readonly hostPaths: Map<string, ReadonlyMap<string, string>>;
}

export function createServerMemory(): ServerMemory {
  return {
    personalBinds: new Map(),
    idle: new Set(),
    refusals: new Map(),
    sandboxes: new Map(),
    building: new Set(),
    deployments: new Map(),
    settling: new Set(),
    stopping: new AbortController(),
    hostPaths: new Map(),
  };
}
