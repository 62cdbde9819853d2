import { createHash } from 'node:crypto';
import * as z from 'zod';
import type { Release } from '@/lib/config/release';
import { sourceToBytes } from '@/lib/config/source';
import { markedAsMasked } from '@/lib/config/stand-ins';
import type { Revision as RevisionRow } from '@/lib/store/generated/client';
import { RevisionOrigin } from '@/lib/store/generated/enums';
import type { Transaction } from '@/lib/store/store';
import { maskedTextProblem } from '@/lib/workspace/masked-text';
import { decodeSourceFile } from '@/lib/workspace/read-file';
import { hasRole } from '@/lib/workspace/roles';
import { fileAt, sizeOf, type Snapshot } from '@/lib/workspace/snapshot';
import { snapshotFields } from '../answers/config';
import { timestamp, type Infer } from '../answers/schema-for';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { maskSnapshot } from '../jobs/mask-snapshot';
import { shortText } from '../validate';
import { refuseMaskedText, validateAndEncodeFiles, snapshotInput } from './snapshot-input';

/** Below this many characters, masking is quicker than starting a thread for it. */
const MASK_IN_PLACE_LIMIT = 300_000;
const ACTIONS = {
  saved: 'revision.save',
  imported: 'revision.import',
  restored: 'revision.restore',
  pulled: 'revision.pull',
  applied: 'revision.save',
  drift: 'revision.drift',
  written: 'revision.save',
  reverted: 'revision.save',
} as const;

export const revisionSummarySchema = z
  .object({
    number: z.int(),
    origin: z.enum(RevisionOrigin),
    message: z.string(),
    author: z.string(),
    createdAt: timestamp,
  })
  .meta({ id: 'RevisionSummary' });
export type RevisionSummary = Infer<typeof revisionSummarySchema>;

export const revisionSchema = revisionSummarySchema
  .extend({
    ...snapshotFields,
    isMasked: z.boolean().optional().describe('True for a viewer. Such text cannot be saved.'),
  })
  .meta({ id: 'Revision' });
export type Revision = Infer<typeof revisionSchema>;

export const baseRevisionBody = z.object({
  baseRevision: z.int().positive().describe('The newest revision that the author has seen.'),
});
export const newRevision = snapshotInput.extend({
  ...baseRevisionBody.shape,
  message: shortText('message', 500),
});

export function summarizeRevision({
  number,
  origin,
  message,
  author,
  createdAt,
}: RevisionRow): RevisionSummary {
  return { number, origin, message, author, createdAt: createdAt.toISOString() };
}

export function noSuchWorkspace(): ServiceError {
  return new ServiceError('not-found', 'There is no such workspace. It may have been deleted.');
}

/** With its secrets: for editors, and for the server's own use. */
export async function readRevision(tx: Transaction, workspaceId: string, number: number): Promise<Revision> {
  const row = await tx.revision.findUnique({
    where: { workspaceId_number: { workspaceId, number } },
    include: { files: { include: { blob: true }, orderBy: { path: 'asc' } } },
  });
  if (!row) throw new ServiceError('not-found', `This workspace has no revision ${number}.`);
  const files = row.files.map(({ path, blob }) => decodeSourceFile(path, blob.bytes));
  return { ...summarizeRevision(row), mainPath: row.mainPath, release: row.release as Release, files };
}

interface RevisionChange {
  readonly workspaceId: string;
  /** 0 for a workspace's first revision. */
  readonly baseRevision: number;
  readonly origin: RevisionOrigin;
  readonly message: string;
  readonly snapshot: Snapshot;
}

/** The only writer of revisions. Nothing changes their files afterwards. */
export async function appendRevision(
  tx: Transaction,
  caller: Caller,
  { workspaceId, baseRevision, origin, message, snapshot }: RevisionChange,
): Promise<RevisionSummary> {
  const workspace = await tx.workspace.findUnique({ where: { id: workspaceId } });
  if (!workspace) throw noSuchWorkspace();
  const head = await tx.revision.findFirst({ where: { workspaceId }, orderBy: { number: 'desc' } });
  if (head && head.number !== baseRevision) {
    throw new ServiceError('conflict', `${head.author} has saved revision ${head.number} in the meantime.`);
  }
  const files = [];
  for (const { path, bytes } of validateAndEncodeFiles(snapshot)) {
    const hash = createHash('sha256').update(bytes).digest('hex');
    await tx.blob.upsert({ where: { hash }, create: { hash, bytes }, update: {}, select: { hash: true } });
    files.push({ path, blobHash: hash });
  }
  const { mainPath, release } = snapshot;
  const number = baseRevision + 1;
  const author = caller.account.username;
  const row = await tx.revision.create({
    data: { workspaceId, number, origin, message, author, mainPath, release, files: { create: files } },
  });
  const detail = `revision ${number}`;
  await audit(tx, caller, { action: ACTIONS[origin], target: workspace.name, detail, workspaceId });
  return summarizeRevision(row);
}

export async function listRevisions(caller: Caller, workspaceId: string): Promise<RevisionSummary[]> {
  const rows = await caller.context.db.revision.findMany({
    where: { workspaceId },
    orderBy: { number: 'desc' },
  });
  if (rows.length === 0) throw noSuchWorkspace();
  return rows.map(summarizeRevision);
}

/** Every file that leaves the server passes through here, so this is where viewers lose the secrets. */
export async function getRevision(caller: Caller, workspaceId: string, number: number): Promise<Revision> {
  const revision = await readRevision(caller.context.db, workspaceId, number);
  if (hasRole(caller.account.role, 'editor')) return revision;
  const files =
    sizeOf(revision) < MASK_IN_PLACE_LIMIT
      ? maskSnapshot(revision)
      : await caller.context.runJob('maskSnapshot', revision);
  return { ...revision, files, isMasked: true };
}

export async function getFileBytes(
  caller: Caller,
  workspaceId: string,
  number: number,
  path?: string,
): Promise<Uint8Array<ArrayBuffer>> {
  const revision = await getRevision(caller, workspaceId, number);
  const file = fileAt(revision, path ?? revision.mainPath);
  if (!file) throw new ServiceError('not-found', `Revision ${number} has no file ${path}.`);
  return new Uint8Array(sourceToBytes(hasRole(caller.account.role, 'editor') ? file : markedAsMasked(file)));
}

/** Appends what a user asks for, which may be text that was masked for a viewer. */
async function appendUnlessMasked(
  tx: Transaction,
  caller: Caller,
  change: RevisionChange,
): Promise<RevisionSummary> {
  const { workspaceId, baseRevision, snapshot } = change;
  const hasBase = await tx.revision.count({ where: { workspaceId, number: baseRevision } });
  if (hasBase && maskedTextProblem(snapshot.files))
    refuseMaskedText(snapshot, await readRevision(tx, workspaceId, baseRevision));
  return appendRevision(tx, caller, change);
}

export async function saveRevision(
  caller: Caller,
  workspaceId: string,
  { baseRevision, message, ...snapshot }: z.infer<typeof newRevision>,
): Promise<RevisionSummary> {
  requireRole(caller, 'editor');
  return caller.context.db.$transaction((tx) =>
    appendUnlessMasked(tx, caller, { workspaceId, baseRevision, origin: 'saved', message, snapshot }),
  );
}

export async function restoreRevision(
  caller: Caller,
  workspaceId: string,
  number: number,
  { baseRevision }: z.infer<typeof baseRevisionBody>,
): Promise<RevisionSummary> {
  requireRole(caller, 'editor');
  return caller.context.db.$transaction(async (tx) => {
    const snapshot = await readRevision(tx, workspaceId, number);
    const message = `Restore revision ${number}`;
    return appendUnlessMasked(tx, caller, {
      workspaceId,
      baseRevision,
      origin: 'restored',
      message,
      snapshot,
    });
  });
}
