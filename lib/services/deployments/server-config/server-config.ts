// Seeing, pulling and comparing the cn=config of saved servers.
import * as z from 'zod';
import { compareServers } from '@/lib/plan/model/compare';
import { explainTree } from '@/lib/plan/render/explain';
import { fingerprintOf, runsFromFile } from '@/lib/plan/model/server-config';
import type { Difference, ServerConfig } from '@/lib/plan/types';
import { readServerConfig } from '@/lib/slapd/apply/read';
import { configEntrySchema, differenceSchema } from '../../answers/plan';
import type { Infer } from '../../answers/schema-for';
import type { Caller } from '../../auth/caller';
import { ServiceError } from '../../errors';
import { withConnection } from '../../servers/connections';
import { adopt, noticeDrift, pullInto } from './drift';
import { requireSameState } from '../review/fingerprint';
import { addableSettingSchema, offersIn } from './addable-settings';
import { findUnfinished, postponeSettling, settle } from '../run/settle';
import { readInstance, withSite, type Site } from '../site';
import { ifIdle, inTurn } from '../run/lock';

export const pullBody = z.object({
  workspaceId: z
    .string()
    .nullish()
    .describe('A linked workspace, or null for a new one. By default, the one that was last pulled into.'),
});
export const adoptBody = z.object({ fingerprint: z.string() });
export const comparisonQuery = z.object({ with: z.string() });

export const configStatusSchema = z
  .object({
    fingerprint: z.string(),
    release: z.string(),
    runsFromFile: z.boolean(),
    workspaceId: z.string().optional().describe('The workspace that follows the server.'),
    drift: z
      .object({
        differences: z.array(differenceSchema),
        knownRevision: z.int().optional(),
        revision: z.int().optional(),
      })
      .optional(),
  })
  .meta({ id: 'ConfigStatus' });
export type ConfigStatus = Infer<typeof configStatusSchema>;

export const explainedConfigSchema = z
  .object({
    fingerprint: z.string(),
    tree: configEntrySchema,
    offers: z
      .record(z.string(), z.array(addableSettingSchema))
      .describe('The settings that can be added, by the DN of each entry.'),
  })
  .meta({ id: 'ExplainedConfig' });
export type ExplainedConfig = Infer<typeof explainedConfigSchema>;

export const pullResultSchema = z
  .object({ workspaceId: z.string(), revision: z.int() })
  .meta({ id: 'PullResult' });
export type Pulled = Infer<typeof pullResultSchema>;

function readConfig(caller: Caller, serverId: string): Promise<ServerConfig> {
  return withConnection(caller, serverId, { config: true }, readServerConfig);
}

export async function getConfigTree(caller: Caller, serverId: string): Promise<ExplainedConfig> {
  const config = await readConfig(caller, serverId);
  return { fingerprint: fingerprintOf(config), tree: explainTree(config), offers: offersIn(config) };
}

export async function compareConfigs(
  caller: Caller,
  leftId: string,
  rightId: string,
): Promise<{ differences: Difference[] }> {
  const [left, right] = await Promise.all([readConfig(caller, leftId), readConfig(caller, rightId)]);
  return { differences: compareServers(left, right) };
}

/** Settles what a dead process left, and looks for drift, unless a deployment is under way. */
export async function inspect(site: Site): Promise<ConfigStatus> {
  await ifIdle(site, () =>
    site.server?.readOnly
      ? postponeSettling(
          site.caller.context.db,
          site.instanceId,
          `${site.name} is read-only in this console.`,
        )
      : settle(site),
  );
  const look = async (notices: boolean): Promise<[ServerConfig, Difference[]]> => {
    const config = await readServerConfig(site.bound.connection);
    return [config, notices ? await noticeDrift(site, config) : []];
  };
  const canDrift =
    (await readInstance(site)).workspaceId !== null && (await findUnfinished(site)).length === 0;
  const [now, differences] = await (canDrift ? inTurn(site, () => look(true)) : look(false));
  const { workspaceId, knownRevision, driftRevision } = await readInstance(site);
  const revisions = { knownRevision: knownRevision ?? undefined, revision: driftRevision ?? undefined };
  return {
    fingerprint: fingerprintOf(now),
    release: now.release,
    runsFromFile: runsFromFile(now),
    workspaceId: workspaceId ?? undefined,
    drift: differences.length > 0 ? { differences, ...revisions } : undefined,
  };
}

export function getConfigStatus(caller: Caller, serverId: string): Promise<ConfigStatus> {
  return withSite(caller, serverId, {}, inspect);
}

export function pullServer(
  caller: Caller,
  serverId: string,
  { workspaceId }: z.infer<typeof pullBody>,
): Promise<Pulled> {
  return withSite(caller, serverId, {}, (site) =>
    inTurn(site, async () => {
      // Or the text would take a change that is about to be reverted for the server's own.
      if (!site.server?.readOnly) await settle(site);
      const following = (await readInstance(site)).workspaceId;
      const into = workspaceId === undefined ? following : workspaceId;
      if (into !== null && into !== following && (into !== site.server?.workspaceId || site.server.sandbox))
        throw new ServiceError('conflict', `That workspace is not linked to ${site.name}.`);
      return pullInto(site, await readServerConfig(site.bound.connection), into);
    }),
  );
}

export function adoptDrift(
  caller: Caller,
  serverId: string,
  { fingerprint }: z.infer<typeof adoptBody>,
): Promise<void> {
  return withSite(caller, serverId, {}, (site) =>
    inTurn(site, async () => {
      const now = await readServerConfig(site.bound.connection);
      requireSameState(site.name, fingerprint, fingerprintOf(now));
      if ((await noticeDrift(site, now)).length > 0) await adopt(site, now);
    }),
  );
}
