import * as z from 'zod';
import type { Server } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { hasRole } from '@/lib/workspace/roles';
import type { Infer } from '../answers/schema-for';
import { sandboxNoteSchema } from '../answers/slapd';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { findBind, usesSavedBind } from './binds';
import type { ServerBind } from './input';

const sandboxInfoSchema = z.object({
  version: z.string().describe('The version of its slapd.'),
  notes: z.array(sandboxNoteSchema),
});
export type SandboxInfo = Infer<typeof sandboxInfoSchema>;

/** A server as one user sees it. */
export const serverSummarySchema = z
  .object({
    id: z.string(),
    name: z.string(),
    url: z.string(),
    startTls: z.boolean(),
    readOnly: z.boolean(),
    canWrite: z.boolean(),
    bindMode: z.enum(['saved', 'personal']),
    boundAs: z
      .string()
      .optional()
      .describe('A DN, `anonymous` or `SASL EXTERNAL`. Absent until a personal bind is given.'),
    bindVersion: z
      .string()
      .describe('Changes with the bind and the settings, so it belongs in any cache key.'),
    workspaceId: z.string().optional(),
    sandbox: sandboxInfoSchema
      .extend({
        password: z.string().optional().describe('The throw-away password of all its accounts. For editors.'),
      })
      .optional(),
  })
  .meta({ id: 'Server' });
export type ServerSummary = Infer<typeof serverSummarySchema>;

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
    sandbox: sandbox ? { ...(JSON.parse(sandbox) as SandboxInfo), password } : undefined,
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
