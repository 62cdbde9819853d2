import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Release } from '@/lib/config/release';
import type { Db } from '@/lib/store/store';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import type { Archive } from '../jobs/read-archive';
import { streamOf, type ByteStream } from '../streams';
import { ARCHIVE_HEADER, type ArchiveLine } from './archive-format';
import { readDataset, uploadDataset, type UploadedDataset } from './datasets';
import { summarizeRevision } from './revisions';
import { newWorkspaceId, readWorkspace, removeWorkspace, type WorkspaceSummary } from './workspaces';

function lineOf(line: ArchiveLine | typeof ARCHIVE_HEADER): string {
  return `${JSON.stringify(line)}\n`;
}

function base64Of(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
}

async function* historyLines(db: Db, { id: workspaceId, head }: WorkspaceSummary): AsyncGenerator<string> {
  const written = new Set<string>();
  for (let number = 1; number <= head.number; number++) {
    const row = await db.revision.findUniqueOrThrow({
      where: { workspaceId_number: { workspaceId, number } },
      include: { files: true },
    });
    const files = row.files.map(({ path, blobHash }) => ({ path, hash: blobHash }));
    for (const { hash } of files) {
      if (written.has(hash)) continue;
      written.add(hash);
      const { bytes } = await db.blob.findUniqueOrThrow({ where: { hash } });
      yield lineOf({ kind: 'content', hash, base64: base64Of(bytes) });
    }
    yield lineOf({
      kind: 'revision',
      ...summarizeRevision(row),
      mainPath: row.mainPath,
      release: row.release as Release,
      files,
    });
    await letOthersRun();
  }
}

async function* archiveLines(caller: Caller, workspace: WorkspaceSummary): AsyncGenerator<string> {
  const { id, name, dataset } = workspace;
  yield lineOf(ARCHIVE_HEADER) + lineOf({ kind: 'workspace', name });
  yield* historyLines(caller.context.db, workspace);
  if (dataset) {
    const snapshot = dataset.snapshot && { ...dataset.snapshot, gaps: [...dataset.snapshot.gaps] };
    yield lineOf({ kind: 'dataset', name: dataset.name, snapshot });
    for await (const part of (await readDataset(caller, id)) as unknown as AsyncIterable<Uint8Array>)
      yield lineOf({ kind: 'dataset-part', base64: base64Of(part) });
  }
  yield lineOf({ kind: 'end' });
}

/** It holds the secrets of every revision, so it is for editors. */
export async function exportWorkspace(caller: Caller, id: string): Promise<ByteStream> {
  requireRole(caller, 'editor');
  const workspace = await readWorkspace(caller.context.db, id);
  await audit(caller.context.db, caller, {
    action: 'workspace.export',
    target: workspace.name,
    workspaceId: id,
  });
  return streamOf(archiveLines(caller, workspace)).pipeThrough(new CompressionStream('gzip'));
}

async function storeHistory(
  caller: Caller,
  workspaceId: string,
  { name, contents, revisions }: Archive,
): Promise<void> {
  const { db } = caller.context;
  // One by one and outside the transaction, which would hold up every other request.
  for (const [hash, bytes] of contents) {
    await db.blob.upsert({ where: { hash }, create: { hash, bytes }, update: {}, select: { hash: true } });
    await letOthersRun();
  }
  await db.$transaction(async (tx) => {
    await tx.workspace.create({ data: { id: workspaceId, name } });
    const rows = await tx.revision.createManyAndReturn({
      data: revisions.map(({ number, origin, message, author, createdAt, mainPath, release }) => ({
        workspaceId,
        number,
        origin,
        message,
        author,
        createdAt,
        mainPath,
        release,
      })),
      select: { id: true, number: true },
    });
    await tx.revisionFile.createMany({
      data: rows.flatMap(({ id, number }) =>
        (revisions[number - 1]?.files ?? []).map(({ path, hash }) => ({
          revisionId: id,
          path,
          blobHash: hash,
        })),
      ),
    });
    const detail = `${revisions.length} revisions`;
    await audit(tx, caller, { action: 'workspace.import', target: name, detail, workspaceId });
  });
}

/** Always makes a new workspace, which is linked to no server. */
export async function importWorkspace(caller: Caller, bytes: Uint8Array): Promise<UploadedDataset> {
  requireRole(caller, 'editor');
  const archive = await caller.context.runJob('readArchive', bytes);
  if ('problem' in archive) throw new ServiceError('invalid', archive.problem);
  const id = newWorkspaceId();
  await storeHistory(caller, id, archive);
  const { dataset } = archive;
  if (!dataset) return readWorkspace(caller.context.db, id);
  return uploadDataset(caller, id, dataset.name, dataset.bytes, undefined, dataset.snapshot).catch(
    async (error: unknown) => {
      await removeWorkspace(caller, id);
      throw error;
    },
  );
}
