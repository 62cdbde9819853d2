import type { SandboxNote } from '@/lib/config/sandbox/notes';
import type { Server } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { hasRole } from '@/lib/workspace/roles';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { findBind, usesSavedBind } from './binds';
import type { ServerBind } from './input';

export interface SandboxFacts {
  /** Of its slapd. */
  readonly version: string;
  readonly notes: readonly SandboxNote[];
}

/** A server as one user sees it. */
export interface ServerSummary {
  readonly id: string;
  readonly name: string;
  readonly url: string;
  readonly startTls: boolean;
  readonly readOnly: boolean;
  readonly canWrite: boolean;
  readonly bindMode: 'saved' | 'personal';
  /** A DN, `anonymous` or `SASL EXTERNAL`. Missing until a personal bind is given. */
  readonly boundAs?: string;
  /** Changes with the bind and the settings, so it belongs in the key of whatever is cached. */
  readonly bindVersion: string;
  readonly workspaceId?: string;
  /** Editors also get the throw-away password of every account in it. */
  readonly sandbox?: SandboxFacts & { readonly password?: string };
}

function describeBind(bind: ServerBind): string {
  if (bind.kind === 'simple') return bind.dn;
  return bind.kind === 'external' ? 'SASL EXTERNAL' : 'anonymous';
}

export function summarizeServer(caller: Caller, server: Server): ServerSummary {
  const { id, name, url, startTls, readOnly, sandbox } = server;
  const chosen = findBind(caller, server);
  const isEditor = hasRole(caller.account.role, 'editor');
  const password = isEditor && chosen?.bind.kind === 'simple' ? chosen.bind.password : undefined;
  return {
    ...{ id, name, url, startTls, readOnly },
    canWrite: !readOnly && isEditor,
    bindMode: usesSavedBind(caller, server) ? 'saved' : 'personal',
    boundAs: chosen && describeBind(chosen.bind),
    bindVersion: chosen?.version ?? '',
    workspaceId: server.workspaceId ?? undefined,
    sandbox: sandbox ? { ...(JSON.parse(sandbox) as SandboxFacts), password } : undefined,
  };
}

export async function readServer(tx: Transaction, id: string): Promise<Server> {
  const server = await tx.server.findUnique({ where: { id } });
  if (server) return server;
  throw new ServiceError(
    'not-found',
    'There is no such server. It was removed, or was a sandbox that ended.',
  );
}

export async function getServer(caller: Caller, id: string): Promise<ServerSummary> {
  return summarizeServer(caller, await readServer(caller.context.db, id));
}

export async function listServers(caller: Caller): Promise<ServerSummary[]> {
  const servers = await caller.context.db.server.findMany();
  return servers
    .map((server) => summarizeServer(caller, server))
    .sort((a, b) => a.name.localeCompare(b.name));
}
