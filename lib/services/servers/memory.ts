import type { Connection } from '@/lib/slapd/connection/connection';
import type { SlapdProcess } from '@/lib/slapd/sandbox/process';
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
}

export function createServerMemory(): ServerMemory {
  return {
    personalBinds: new Map(),
    idle: new Set(),
    refusals: new Map(),
    sandboxes: new Map(),
    building: new Set(),
  };
}
