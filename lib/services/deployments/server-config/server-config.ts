// Seeing, pulling and comparing the cn=config of saved servers.
import * as z from 'zod';
import { RELEASES } from '@/lib/config/release';
import { maskSecrets } from '@/lib/config/secrets';
import { sourceFromText } from '@/lib/config/source';
import { compareServers } from '@/lib/plan/model/compare';
import { fingerprintOf, runsFromFile } from '@/lib/plan/model/server-config';
import { pull } from '@/lib/plan/pull/pull';
import { explainTree } from '@/lib/plan/render/explain';
import type { Difference, ServerConfig } from '@/lib/plan/types';
import { readServerConfig } from '@/lib/slapd/apply/read';
import { configEntrySchema, differenceSchema } from '../../answers/plan';
import type { Infer } from '../../answers/schema-for';
import type { Caller } from '../../auth/caller';
import { ServiceError } from '../../errors';
import { withConnection } from '../../servers/connections';
import { readInstance, withConnectedSlapd, type ConnectedSlapd } from '../connected-slapd';
import { requireSameState } from '../review/fingerprint';
import { ifServerUnlocked, withServerLock } from '../run/lock';
import { findUnfinished, postponeRecovery, recoverDeployments } from '../run/recover';
import { addableSettingSchema, addableSettingsByDn } from './addable-settings';
import { adoptRecordedDrift, detectDrift, pullInto } from './drift';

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

export const configTextSchema = z
  .object({ release: z.enum(RELEASES), text: z.string() })
  .meta({ id: 'ConfigText' });
export type ConfigText = Infer<typeof configTextSchema>;

export const pullResultSchema = z
  .object({ workspaceId: z.string(), revision: z.int() })
  .meta({ id: 'PullResult' });
export type PullResult = Infer<typeof pullResultSchema>;

function readConfig(caller: Caller, serverId: string): Promise<ServerConfig> {
  return withConnection(caller, serverId, { config: true }, readServerConfig);
}

export async function getConfigTree(caller: Caller, serverId: string): Promise<ExplainedConfig> {
  const config = await readConfig(caller, serverId);
  return {
    fingerprint: fingerprintOf(config),
    tree: explainTree(config),
    offers: addableSettingsByDn(config),
  };
}

export async function getConfigText(caller: Caller, serverId: string): Promise<ConfigText> {
  const config = await readConfig(caller, serverId);
  return { release: config.release, text: maskSecrets(sourceFromText('cn=config', pull(config))).text };
}

export async function compareConfigs(
  caller: Caller,
  leftId: string,
  rightId: string,
): Promise<{ differences: Difference[] }> {
  const [left, right] = await Promise.all([readConfig(caller, leftId), readConfig(caller, rightId)]);
  return { differences: compareServers(left, right) };
}

/** Recovers unfinished deployments, and checks for drift unless a deployment is under way. */
export async function refreshConfigStatus(slapd: ConnectedSlapd): Promise<ConfigStatus> {
  await ifServerUnlocked(slapd, () =>
    slapd.server?.readOnly
      ? postponeRecovery(
          slapd.caller.context.db,
          slapd.instanceId,
          `${slapd.name} is read-only in this console.`,
        )
      : recoverDeployments(slapd),
  );
  const read = async (checksDrift: boolean): Promise<[ServerConfig, Difference[]]> => {
    const config = await readServerConfig(slapd.bound.connection);
    return [config, checksDrift ? await detectDrift(slapd, config) : []];
  };
  const canDrift =
    (await readInstance(slapd)).workspaceId !== null && (await findUnfinished(slapd)).length === 0;
  const [now, differences] = await (canDrift ? withServerLock(slapd, () => read(true)) : read(false));
  const { workspaceId, knownRevision, driftRevision } = await readInstance(slapd);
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
  return withConnectedSlapd(caller, serverId, {}, refreshConfigStatus);
}

export function pullServer(
  caller: Caller,
  serverId: string,
  { workspaceId }: z.infer<typeof pullBody>,
): Promise<PullResult> {
  return withConnectedSlapd(caller, serverId, {}, (slapd) =>
    withServerLock(slapd, async () => {
      // Recover first, or the pull would record a change that is about to be reverted.
      if (!slapd.server?.readOnly) await recoverDeployments(slapd);
      const followingId = (await readInstance(slapd)).workspaceId;
      const into = workspaceId === undefined ? followingId : workspaceId;
      if (
        into !== null &&
        into !== followingId &&
        (into !== slapd.server?.workspaceId || slapd.server.sandbox)
      )
        throw new ServiceError('conflict', `That workspace is not linked to ${slapd.name}.`);
      return pullInto(slapd, await readServerConfig(slapd.bound.connection), into);
    }),
  );
}

export function adoptDrift(
  caller: Caller,
  serverId: string,
  { fingerprint }: z.infer<typeof adoptBody>,
): Promise<void> {
  return withConnectedSlapd(caller, serverId, {}, (slapd) =>
    withServerLock(slapd, async () => {
      const now = await readServerConfig(slapd.bound.connection);
      requireSameState(slapd.name, fingerprint, fingerprintOf(now));
      if ((await detectDrift(slapd, now)).length > 0) await adoptRecordedDrift(slapd, now);
    }),
  );
}
