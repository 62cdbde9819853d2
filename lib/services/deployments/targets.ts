import * as z from 'zod';
import { hasRole } from '@/lib/workspace/roles';
import { strings, type Infer } from '../answers/schema-for';
import type { Caller } from '../auth/caller';
import { readWorkspace } from '../workspaces/workspaces';
import { instanceOf } from './connected-slapd';
import { readDisk } from './disk/review';
import { deploymentSchema, findDeployments } from './records';

const diskTargetSchema = z
  .object({
    path: z.string(),
    revision: z.int().describe('The revision that was last read from the files or written to them.'),
    changedPaths: strings,
    deployments: z.array(deploymentSchema),
  })
  .meta({ id: 'DiskTarget' });
export type DiskTarget = Infer<typeof diskTargetSchema>;

/** Where a workspace can be deployed. */
export const targetsSchema = z
  .object({
    servers: z.array(z.object({ id: z.string(), name: z.string() })),
    disk: diskTargetSchema.optional().describe('Only administrators see it.'),
  })
  .meta({ id: 'Targets' });
export type Targets = Infer<typeof targetsSchema>;

async function diskTarget(caller: Caller, workspaceId: string): Promise<DiskTarget> {
  const { files, known, changed } = await readDisk(caller, workspaceId);
  return {
    path: files[0]?.hostPath ?? '',
    revision: known.number,
    changedPaths: changed.map(({ hostPath }) => hostPath),
    deployments: await findDeployments(caller.context.db, { workspaceId, instanceId: null }),
  };
}

export async function listTargets(caller: Caller, workspaceId: string): Promise<Targets> {
  const { db, servers: memory } = caller.context;
  await readWorkspace(db, workspaceId);
  const servers = [];
  for (const server of await db.server.findMany({ orderBy: { name: 'asc' } })) {
    // A sandbox differs from the workspace that it was made from, in its folders at least.
    const isLinked = server.workspaceId === workspaceId && !server.sandbox;
    if (isLinked || (await instanceOf(db, server))?.workspaceId === workspaceId)
      servers.push({ id: server.id, name: server.name });
  }
  const hasDisk = hasRole(caller.account.role, 'admin') && memory.hostPaths.has(workspaceId);
  return { servers, disk: hasDisk ? await diskTarget(caller, workspaceId) : undefined };
}
