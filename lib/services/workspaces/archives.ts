import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Release } from '@/lib/config/release';
import type { Db, Transaction } from '@/lib/store/store';
import { decodeSourceFile } from '@/lib/workspace/read-file';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import type { Archive } from '../jobs/read-archive';
import { streamOf, type ByteStream } from '../streams';
import { ARCHIVE_FORMAT, ARCHIVE_VERSIONS, type ArchiveLine } from './archive-format';
import { checkDataset, readDataset, type UploadedDataset } from './datasets';
import { summarizeRevision } from './revisions';
import { refuseMaskedText } from './snapshot-input';
import { withStaging } from './staging';
import { checkTraffic, storeTraffic, trafficJson } from './traffic';
import { newWorkspaceId, readWorkspace, type WorkspaceSummary } from './workspaces';

const PART_BYTES = 1 << 20;

function lineOf(line: ArchiveLine | { format: string; version: number }): string {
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
  const traffic = await trafficJson(caller, id);
  const version = traffic ? ARCHIVE_VERSIONS.withTraffic : ARCHIVE_VERSIONS.first;
  yield lineOf({ format: ARCHIVE_FORMAT, version }) + lineOf({ kind: 'workspace', name });
  yield* historyLines(caller.context.db, workspace);
  if (dataset) {
    const snapshot = dataset.snapshot && { ...dataset.snapshot, gaps: [...dataset.snapshot.gaps] };
    yield lineOf({ kind: 'dataset', name: dataset.name, snapshot, seed: dataset.seed || undefined });
    for await (const part of (await readDataset(caller, id)) as unknown as AsyncIterable<Uint8Array>)
      yield lineOf({ kind: 'dataset-part', base64: base64Of(part) });
  }
  for (let start = 0; traffic && start < traffic.length; start += PART_BYTES)
    yield lineOf({ kind: 'traffic-part', base64: base64Of(traffic.subarray(start, start + PART_BYTES)) });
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

function newestSnapshot({ contents, revisions }: Archive): Snapshot {
  const newest = revisions.at(-1);
  if (!newest) throw new ServiceError('invalid', 'The archive holds no revision.');
  const files = newest.files.map(({ path, hash }) =>
    decodeSourceFile(path, contents.get(hash) ?? new Uint8Array()),
  );
  return { mainPath: newest.mainPath, release: newest.release, files };
}

async function stageContents(db: Db, { contents }: Archive): Promise<void> {
  for (const [hash, bytes] of contents) {
    await db.blob.upsert({ where: { hash }, create: { hash, bytes }, update: {}, select: { hash: true } });
    await letOthersRun();
  }
}

/** Returns the id of the new workspace. */
async function insertHistory(tx: Transaction, caller: Caller, { name, revisions }: Archive): Promise<string> {
  const workspaceId = newWorkspaceId();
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
  return workspaceId;
}

/** Always makes a new workspace, which is linked to no server. */
export async function importWorkspace(caller: Caller, bytes: Uint8Array): Promise<UploadedDataset> {
  requireRole(caller, 'editor');
  const { db, runJob } = caller.context;
  const archive = await runJob('readArchive', bytes);
  if ('problem' in archive) throw new ServiceError(archive.code, archive.problem);
  const newest = newestSnapshot(archive);
  // Earlier revisions are history, and are checked if somebody restores one.
  refuseMaskedText(newest);
  const dataset = archive.dataset && (await checkDataset(caller, archive.dataset, newest));
  const traffic = archive.traffic && (await checkTraffic(caller, archive.traffic));
  const size = [...archive.contents.values()].reduce(
    (sum, { length }) => sum + length,
    (dataset?.storedBytes ?? 0) + (traffic?.gzipped.length ?? 0),
  );
  return withStaging(caller.context, size, async () => {
    await stageContents(db, archive);
    const adoptDataset = await dataset?.stage();
    return db.$transaction(async (tx) => {
      const id = await insertHistory(tx, caller, archive);
      if (traffic) await storeTraffic(tx, caller, id, traffic);
      return adoptDataset ? adoptDataset(tx, id) : readWorkspace(tx, id);
    });
  });
}
