import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { RELEASES, type Release } from '@/lib/config/release';
import type { Prisma } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { strings, timestamp, type Infer } from '../answers/schema-for';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { shortText } from '../validate';
import { appendRevision, noSuchWorkspace, revisionSummarySchema, summarizeRevision } from './revisions';
import { refuseMaskedText, snapshotInput } from './snapshot-input';
import { reclaimSpace } from './staging';

const WITH_HEAD = {
  dataset: true,
  traffic: { omit: { gzipped: true } },
  revisions: { orderBy: { number: 'desc' }, take: 1 },
} as const;
type WorkspaceRow = Prisma.WorkspaceGetPayload<{ include: typeof WITH_HEAD }>;

export const datasetSnapshotSchema = z
  .object({
    takenAt: timestamp,
    takenAs: z.string().describe('Empty for anonymous.'),
    complete: z
      .boolean()
      .describe('No limit or referral left entries out. What access rules hide cannot be known.'),
    gaps: strings,
  })
  .meta({ id: 'DatasetSnapshot' });
export type DatasetSnapshot = Infer<typeof datasetSnapshotSchema>;

const datasetSummarySchema = z
  .object({
    snapshot: datasetSnapshotSchema.optional().describe('Present if it was taken from a server.'),
    version: z.string().describe('Changes with each upload.'),
    seed: z.boolean().describe('Whether it is simulated as ldapadd would load it, through the overlays.'),
    name: z.string(),
    size: z.int(),
    entryCount: z.int(),
    uploadedBy: z.string(),
    createdAt: timestamp,
  })
  .meta({ id: 'Dataset' });
export type DatasetSummary = Infer<typeof datasetSummarySchema>;

const trafficSummarySchema = z
  .object({
    version: z.string().describe('Changes with each upload.'),
    name: z.string().describe('Of the log files, or of the server.'),
    requests: z.int(),
    clients: z.int(),
    uploadedBy: z.string(),
    createdAt: timestamp,
  })
  .meta({ id: 'TrafficSummary' });
export type TrafficSummary = Infer<typeof trafficSummarySchema>;

export const workspaceSummarySchema = z
  .object({
    id: z.string(),
    name: z.string(),
    release: z.enum(RELEASES),
    head: revisionSummarySchema,
    dataset: datasetSummarySchema.optional(),
    traffic: trafficSummarySchema.optional(),
  })
  .meta({ id: 'Workspace' });
export type WorkspaceSummary = Infer<typeof workspaceSummarySchema>;

const workspaceName = shortText('name', 100);
export const newWorkspace = snapshotInput.extend({ name: workspaceName });

function summarizeDataset(row: NonNullable<WorkspaceRow['dataset']>): DatasetSummary {
  const { id: version, name, size, entryCount, uploadedBy, isSeed: seed } = row;
  const createdAt = row.createdAt.toISOString();
  const snapshot = row.snapshot ? (JSON.parse(row.snapshot) as DatasetSnapshot) : undefined;
  return { version, name, size, entryCount, uploadedBy, createdAt, snapshot, seed };
}

function summarizeTraffic(row: NonNullable<WorkspaceRow['traffic']>): TrafficSummary {
  const { id: version, name, clients, uploadedBy } = row;
  const createdAt = row.createdAt.toISOString();
  return { version, name, requests: Number(row.requests), clients, uploadedBy, createdAt };
}

function toSummary({ id, name, dataset, traffic, revisions: [head] }: WorkspaceRow): WorkspaceSummary {
  if (!head) throw noSuchWorkspace();
  return {
    id,
    name,
    release: head.release as Release,
    head: summarizeRevision(head),
    ...(dataset && { dataset: summarizeDataset(dataset) }),
    ...(traffic && { traffic: summarizeTraffic(traffic) }),
  };
}

export async function readWorkspace(tx: Transaction, id: string): Promise<WorkspaceSummary> {
  const row = await tx.workspace.findUnique({ where: { id }, include: WITH_HEAD });
  if (!row) throw noSuchWorkspace();
  return toSummary(row);
}

export function getWorkspace(caller: Caller, id: string): Promise<WorkspaceSummary> {
  return readWorkspace(caller.context.db, id);
}

/** The most recently changed comes first. */
export async function listWorkspaces(caller: Caller): Promise<WorkspaceSummary[]> {
  const rows = await caller.context.db.workspace.findMany({ include: WITH_HEAD });
  return rows.map(toSummary).sort((a, b) => b.head.createdAt.localeCompare(a.head.createdAt));
}

export function newWorkspaceId(): string {
  return randomBytes(6).toString('hex');
}

/** Returns its id. */
export async function insertWorkspace(
  tx: Transaction,
  caller: Caller,
  { name, ...snapshot }: z.infer<typeof newWorkspace>,
  sourcePath?: string,
): Promise<string> {
  const workspaceId = newWorkspaceId();
  const message = `Import ${snapshot.mainPath}`;
  await tx.workspace.create({ data: { id: workspaceId, name, sourcePath } });
  await audit(tx, caller, { action: 'workspace.create', target: name, workspaceId });
  await appendRevision(tx, caller, { workspaceId, baseRevision: 0, origin: 'imported', message, snapshot });
  return workspaceId;
}

export async function createWorkspace(
  caller: Caller,
  input: z.infer<typeof newWorkspace>,
  sourcePath?: string,
): Promise<WorkspaceSummary> {
  requireRole(caller, 'editor');
  refuseMaskedText(input);
  return caller.context.db.$transaction(async (tx) =>
    readWorkspace(tx, await insertWorkspace(tx, caller, input, sourcePath)),
  );
}

export async function renameWorkspace(caller: Caller, id: string, name: string): Promise<WorkspaceSummary> {
  requireRole(caller, 'editor');
  return caller.context.db.$transaction(async (tx) => {
    const before = await readWorkspace(tx, id);
    await tx.workspace.update({ where: { id }, data: { name } });
    const detail = `was ${before.name}`;
    await audit(tx, caller, { action: 'workspace.rename', target: name, detail, workspaceId: id });
    return { ...before, name };
  });
}

/** This is the only action that destroys history, so it is for administrators. */
export async function deleteWorkspace(caller: Caller, id: string): Promise<void> {
  requireRole(caller, 'admin');
  await caller.context.db.$transaction(async (tx) => {
    const { name } = await readWorkspace(tx, id);
    await tx.workspace.delete({ where: { id } });
    await audit(tx, caller, { action: 'workspace.delete', target: name, workspaceId: id });
  });
  await reclaimSpace(caller.context);
}
