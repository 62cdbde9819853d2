// Records a server's cn=config as revisions of its workspace.
import { randomBytes } from 'node:crypto';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { detectFormat } from '@/lib/config/format';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { sourceFromText } from '@/lib/config/source';
import { planConfig } from '@/lib/plan/plan';
import { pull } from '@/lib/plan/pull/pull';
import type { ServerConfig } from '@/lib/plan/types';
import type { Instance, RevisionOrigin } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { mergeFavouringTheirs } from '@/lib/workspace/merge';
import { fileAt, isSameSnapshot, withFiles, withoutFile, type Snapshot } from '@/lib/workspace/snapshot';
import { audit } from '../../audit/audit';
import type { Caller } from '../../auth/caller';
import { appendRevision, readRevision, type Revision } from '../../workspaces/revisions';
import { readWorkspace } from '../../workspaces/workspaces';
import type { ConnectedSlapd } from '../connected-slapd';
import { joinSchemas, splitSchemas } from './schema-files';

const MAIN_FILE = 'slapd.conf';

export async function readHead(tx: Transaction, workspaceId: string): Promise<Revision> {
  return readRevision(tx, workspaceId, (await readWorkspace(tx, workspaceId)).head.number);
}

/** The revision that matches the server as the console last saw it. */
export function currentRevision(instance: Instance, workspaceId = instance.workspaceId): number | undefined {
  if (workspaceId === null || workspaceId !== instance.workspaceId) return undefined;
  return instance.driftRevision ?? instance.knownRevision ?? undefined;
}

/** The newest revision of a workspace that was recorded from the server. What was saved since is not applied. */
export async function lastRecorded(
  tx: Transaction,
  instance: Instance,
  workspaceId: string,
): Promise<number | undefined> {
  const { _max: deployed } = await tx.deployment.aggregate({
    where: { instanceId: instance.id, workspaceId },
    _max: { revisionAfter: true },
  });
  const { _max: read } = await tx.revision.aggregate({
    where: { workspaceId, origin: { in: ['pulled', 'drift'] } },
    _max: { number: true },
  });
  const current = currentRevision(instance, workspaceId) ?? read.number;
  return Math.max(current ?? 0, deployed.revisionAfter ?? 0) || undefined;
}

function matchesConfig(snapshot: Snapshot, config: ServerConfig): boolean {
  const { steps, refusals, leftovers } = planConfig(
    config,
    loadConfigFromFiles(snapshot.files, snapshot.mainPath, config.release),
  );
  return steps.length + refusals.length + leftovers.length === 0;
}

/** cn=config as a workspace's files, in the comments and layout of earlier ones. */
export function configAsSnapshot(config: ServerConfig, earlier?: Snapshot): Snapshot {
  const { release } = config;
  if (earlier && matchesConfig(earlier, config))
    return { release, mainPath: earlier.mainPath, files: earlier.files };
  const main = earlier && fileAt(earlier, earlier.mainPath);
  const kept = main && detectFormat(main.text) === 'slapd.conf' ? main : undefined;
  const { text, others = earlier?.files ?? [] } = earlier && kept ? joinSchemas(earlier, kept) : {};
  const path = kept?.path ?? MAIN_FILE;
  const included = others.filter((file) => file.path !== path);
  const read = (main: string): Config =>
    loadConfigFromFiles([sourceFromText(path, main), ...included], path, release);
  const whole = sourceFromText(path, pull(config, text, read));
  return withFiles({ release, mainPath: whole.path, files: others }, splitSchemas(whole, others));
}

/** Expectations belong to the workspace, and no server's state changes them. */
export function withExpectationsOf(source: Snapshot | undefined, snapshot: Snapshot): Snapshot {
  const file = source && fileAt(source, EXPECTATIONS_FILE);
  return file ? withFiles(snapshot, [file]) : withoutFile(snapshot, EXPECTATIONS_FILE);
}

export interface RevisionToRecord {
  readonly origin: RevisionOrigin;
  readonly message: string;
  readonly snapshot: Snapshot;
  /** The revision that it follows. What was saved after that one is put on top again. */
  readonly follows?: number;
}

/** Returns the new revision's number. */
export async function recordRevision(
  tx: Transaction,
  caller: Caller,
  workspaceId: string,
  { origin, message, snapshot, follows }: RevisionToRecord,
): Promise<number> {
  const head = await readHead(tx, workspaceId);
  const merge =
    follows === undefined || follows === head.number
      ? undefined
      : mergeFavouringTheirs({
          base: await readRevision(tx, workspaceId, follows),
          mine: head,
          theirs: snapshot,
        });
  const { number } = await appendRevision(tx, caller, {
    ...{ workspaceId, origin, snapshot, baseRevision: head.number },
    message: merge?.clashes
      ? `${message} (it clashes with revision ${head.number}, which is not applied)`
      : message,
  });
  if (merge && !isSameSnapshot(merge.snapshot, snapshot)) {
    await appendRevision(tx, caller, {
      ...{ workspaceId, origin: 'saved', snapshot: merge.snapshot, baseRevision: number },
      message: merge.clashes
        ? `Keep the changes of revision ${head.number}, but for those that clash with revision ${number}`
        : `Keep the changes of revision ${head.number}, which are not applied`,
    });
  }
  return number;
}

/** Records nothing, and returns `follows`, if that revision has the same files. */
export async function recordIfNew(
  tx: Transaction,
  caller: Caller,
  workspaceId: string,
  record: RevisionToRecord,
): Promise<number> {
  const { follows, snapshot } = record;
  const isKnown = follows && isSameSnapshot(await readRevision(tx, workspaceId, follows), snapshot);
  return isKnown ? follows : recordRevision(tx, caller, workspaceId, record);
}

/** Records the text, and puts the newest revision on top again as it is. */
export async function recordBelowHead(
  tx: Transaction,
  caller: Caller,
  workspaceId: string,
  record: RevisionToRecord,
): Promise<number> {
  const head = await readHead(tx, workspaceId);
  const number = await recordRevision(tx, caller, workspaceId, { ...record, follows: undefined });
  await appendRevision(tx, caller, {
    ...{ workspaceId, origin: 'saved', snapshot: head, baseRevision: number },
    message: `Keep the changes of revision ${head.number}, which are not applied`,
  });
  return number;
}

/** Records the text in the workspace, or in a new one that is named after the server. */
export async function recordInWorkspace(
  tx: Transaction,
  { caller, name, server }: ConnectedSlapd,
  knownId: string | null | undefined,
  record: RevisionToRecord,
): Promise<{ workspaceId: string; revision: number }> {
  const exists = knownId && (await tx.workspace.count({ where: { id: knownId } })) > 0;
  const workspaceId = exists ? knownId : randomBytes(6).toString('hex');
  if (!exists) {
    await tx.workspace.create({ data: { id: workspaceId, name: name.slice(0, 100) } });
    await audit(tx, caller, { action: 'workspace.create', target: name, workspaceId });
    await appendRevision(tx, caller, { ...record, workspaceId, baseRevision: 0 });
  }
  // A sandbox is linked to the new workspace, since it no longer matches the one that it was made from.
  if (server && server.workspaceId !== workspaceId && (server.sandbox || server.workspaceId === null))
    await tx.server.updateMany({ where: { id: server.id }, data: { workspaceId } });
  return { workspaceId, revision: exists ? await recordRevision(tx, caller, workspaceId, record) : 1 };
}

/** The server's text as it is now. `layout` is the revision to keep the comments of, if not the current one. */
export async function serverAsSnapshot(
  { caller }: ConnectedSlapd,
  instance: Instance,
  config: ServerConfig,
  { workspaceId = instance.workspaceId, layout }: { workspaceId?: string | null; layout?: number } = {},
): Promise<Pick<RevisionToRecord, 'snapshot' | 'follows'>> {
  if (workspaceId === null) return { snapshot: configAsSnapshot(config) };
  const { db } = caller.context;
  const head = await readHead(db, workspaceId);
  const follows = await lastRecorded(db, instance, workspaceId);
  const earlier = await readRevision(db, workspaceId, layout ?? follows ?? head.number);
  return { follows, snapshot: withExpectationsOf(head, configAsSnapshot(config, earlier)) };
}
