import { randomUUID } from 'node:crypto';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import * as z from 'zod';
import type { DatasetCopy } from '@/lib/store/generated/client';
import type { Db, Transaction } from '@/lib/store/store';
import { hasRole } from '@/lib/workspace/roles';
import type { Snapshot } from '@/lib/workspace/snapshot';
import type { Infer } from '../answers/schema-for';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { streamOf, type ByteStream } from '../streams';
import { readRevision } from './revisions';
import { reclaimSpace, withStaging } from './staging';
import {
  readWorkspace,
  workspaceSummarySchema,
  type DatasetSnapshot,
  type DatasetSummary,
} from './workspaces';

const CHUNK_BYTES = 1 << 20;

export const uploadedDatasetSchema = workspaceSummarySchema
  .extend({ warning: z.string().optional().describe('What had to be guessed in reading the dataset.') })
  .meta({ id: 'WorkspaceWithUpload' });
export type UploadedDataset = Infer<typeof uploadedDatasetSchema>;

async function writeChunks(db: Db, datasetId: string, copy: DatasetCopy, gzipped: Uint8Array): Promise<void> {
  for (let position = 0; position * CHUNK_BYTES < gzipped.length; position++) {
    const bytes = new Uint8Array(gzipped.subarray(position * CHUNK_BYTES, (position + 1) * CHUNK_BYTES));
    await db.datasetChunk.create({ data: { datasetId, copy, position, bytes }, select: { position: true } });
    // SQLite runs on this thread, so other requests need a chance between chunks.
    await letOthersRun();
  }
}

interface DatasetFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Present if it was taken from a server. */
  readonly snapshot?: DatasetSnapshot;
}

type AdoptDataset = (tx: Transaction, workspaceId: string) => Promise<UploadedDataset>;

interface CheckedDataset {
  readonly storedBytes: number;
  /** Call it inside `withStaging`. It writes the chunks, and returns the step that gives them to a workspace. */
  readonly stage: () => Promise<AdoptDataset>;
}

/** Reads a dataset with the schema of a configuration. It stores nothing yet. */
export async function checkDataset(
  caller: Caller,
  { name, bytes, snapshot: origin }: DatasetFile,
  snapshot: Snapshot,
): Promise<CheckedDataset> {
  const { db, runJob } = caller.context;
  const prepared = await runJob('prepareDataset', { name, bytes, snapshot }).catch(
    (error: NodeJS.ErrnoException) => {
      if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new ServiceError(
        'too-large',
        `${name} has too many entries to hold in memory. Export a part of the directory.`,
      );
    },
  );
  if ('problem' in prepared) throw new ServiceError('invalid', prepared.problem);

  const id = randomUUID();
  const adopt: AdoptDataset = async (tx, workspaceId) => {
    const target = (await readWorkspace(tx, workspaceId)).name;
    await tx.dataset.deleteMany({ where: { workspaceId } });
    await tx.dataset.update({ where: { id }, data: { workspaceId } });
    await audit(tx, caller, { action: 'dataset.upload', target, detail: name, workspaceId });
    return { ...(await readWorkspace(tx, workspaceId)), warning: prepared.warning };
  };
  const stage = async (): Promise<AdoptDataset> => {
    await db.dataset.create({
      data: {
        id,
        name,
        entryCount: prepared.entryCount,
        size: bytes.length,
        uploadedBy: caller.account.username,
        snapshot: origin && JSON.stringify(origin),
      },
    });
    await writeChunks(db, id, 'original', prepared.original);
    await writeChunks(db, id, 'masked', prepared.masked);
    return adopt;
  };
  return { storedBytes: prepared.original.length + prepared.masked.length, stage };
}

/** The old dataset stays in place until the new one is checked and wholly stored. */
export async function uploadDataset(
  caller: Caller,
  workspaceId: string,
  name: string,
  bytes: Uint8Array,
  signal?: AbortSignal,
  origin?: DatasetSnapshot,
): Promise<UploadedDataset> {
  requireRole(caller, 'editor');
  const { db } = caller.context;
  const { head } = await readWorkspace(db, workspaceId);
  const config = await readRevision(db, workspaceId, head.number);
  const dataset = await checkDataset(caller, { name, bytes, snapshot: origin }, config);
  return withStaging(caller.context, dataset.storedBytes, async () => {
    const adopt = await dataset.stage();
    return db.$transaction(async (tx) => {
      if (signal?.aborted) throw new ServiceError('invalid', 'The upload was cancelled.');
      return adopt(tx, workspaceId);
    });
  });
}

function noDataset(): ServiceError {
  return new ServiceError('not-found', 'This workspace has no dataset. Upload an LDIF file.');
}

/** The LDIF file, gzipped: byte for byte for editors, and with its secrets masked for viewers. */
export async function* gzippedDataset(
  caller: Caller,
  { version }: DatasetSummary,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const { db } = caller.context;
  const copy: DatasetCopy = hasRole(caller.account.role, 'editor') ? 'original' : 'masked';
  const key = { datasetId: version, copy };
  const count = await db.datasetChunk.count({ where: key });
  // If the dataset is replaced meanwhile, the reading breaks rather than ending short.
  for (let position = 0; position === 0 || position < count; position++) {
    const chunk = await db.datasetChunk.findUnique({
      where: { datasetId_copy_position: { ...key, position } },
    });
    if (!chunk) throw new ServiceError('conflict', 'The dataset was replaced meanwhile. Try again.');
    yield chunk.bytes;
    await letOthersRun();
  }
}

export async function readDataset(caller: Caller, workspaceId: string): Promise<ByteStream> {
  const { dataset } = await readWorkspace(caller.context.db, workspaceId);
  if (!dataset) throw noDataset();
  return streamOf(gzippedDataset(caller, dataset)).pipeThrough(new DecompressionStream('gzip'));
}

export async function deleteDataset(caller: Caller, workspaceId: string): Promise<void> {
  requireRole(caller, 'editor');
  await caller.context.db.$transaction(async (tx) => {
    const { name, dataset } = await readWorkspace(tx, workspaceId);
    if (!dataset) throw noDataset();
    await tx.dataset.delete({ where: { workspaceId } });
    await audit(tx, caller, { action: 'dataset.delete', target: name, detail: dataset.name, workspaceId });
  });
  await reclaimSpace(caller.context);
}
