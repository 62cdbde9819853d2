// All that a user would miss from a store, read as the console reads it.
import { createHash } from 'node:crypto';
import type { Step } from '@/lib/plan/types';
import { listAuditEvents } from '@/lib/services/audit/audit-log';
import { listAccounts } from '@/lib/services/auth/accounts';
import type { Caller } from '@/lib/services/auth/caller';
import { listTokens } from '@/lib/services/auth/tokens';
import { findDeployments } from '@/lib/services/deployments/records';
import { unsealConfig, tryUnseal } from '@/lib/services/deployments/sealed';
import { listSearches } from '@/lib/services/entries/saved-searches';
import { savedBind } from '@/lib/services/servers/binds';
import { summarizeServer } from '@/lib/services/servers/servers';
import { readDataset } from '@/lib/services/workspaces/datasets';
import { getFileBytes, getRevision, listRevisions } from '@/lib/services/workspaces/revisions';
import { getTraffic } from '@/lib/services/workspaces/traffic';
import { getWorkspace, listWorkspaces } from '@/lib/services/workspaces/workspaces';

export const STORED_LOGIN = { username: 'ann', password: 'the password of a test store' };

function hashOf(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 16);
}

async function datasetHash(caller: Caller, id: string): Promise<string> {
  return hashOf(await new Response(await readDataset(caller, id)).text());
}

export async function workspaceContents(caller: Caller, id: string): Promise<object> {
  const { name, dataset, traffic } = await getWorkspace(caller, id);
  const revisions = [];
  for (const { number } of await listRevisions(caller, id)) {
    const { files, ...revision } = await getRevision(caller, id, number);
    const hashes: Record<string, string> = {};
    for (const { path } of files) hashes[path] = hashOf(await getFileBytes(caller, id, number, path));
    revisions.push({ ...revision, files: hashes });
  }
  return {
    name,
    revisions,
    dataset: dataset && {
      name: dataset.name,
      entries: dataset.entryCount,
      hash: await datasetHash(caller, id),
    },
    traffic: traffic && { name: traffic.name, hash: hashOf(await getTraffic(caller, id)) },
  };
}

export async function storeContents(caller: Caller): Promise<object> {
  const { context } = caller;
  const servers = await context.db.server.findMany({ include: { samples: { select: { takenAt: true } } } });
  const journal = await context.db.deployment.findMany({ include: { steps: true } });
  return {
    accounts: await listAccounts(caller),
    tokens: (await listTokens(caller)).map(({ name, role, owner, expiresAt }) => ({
      name,
      role,
      owner,
      expiresAt,
    })),
    workspaces: await Promise.all(
      (await listWorkspaces(caller)).map(({ id }) => workspaceContents(caller, id)),
    ),
    servers: await Promise.all(
      servers.map(async (server) => ({
        ...summarizeServer(caller, server),
        ...(await listSearches(caller, server.id)),
        savedBind: savedBind(context, server, 'bind'),
        samples: server.samples.length,
      })),
    ),
    deployments: await findDeployments(context.db, {}),
    keptForRollback: journal.map(({ before, steps }) => ({
      before: hashOf(JSON.stringify(unsealConfig(context, before))),
      steps: steps.map(({ detail }) => tryUnseal<Step>(context, detail)),
    })),
    audit: await listAuditEvents(caller, {}),
  };
}
