import { randomUUID } from 'node:crypto';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import * as z from 'zod';
import { valueAt } from '@/lib/base/memo';
import type { Db, Transaction } from '@/lib/store/store';
import { hasRole } from '@/lib/workspace/roles';
import type { Snapshot } from '@/lib/workspace/snapshot';
import type { Infer } from '../answers/schema-for';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import type { Context } from '../context';
import { ServiceError } from '../errors';
import { streamOf, type ByteStream } from '../streams';
import { readRevision } from './revisions';
import { reclaimSpace, withStaging } from './staging';
import {
  readWorkspace,
  workspaceSummarySchema,
  type DatasetSnapshot,
  type DatasetSummary,
  type WorkspaceSummary,
} from './workspaces';

const CHUNK_BYTES = 1 << 20;
const MASKED_COPIES_KEPT = 3;

export const uploadedDatasetSchema = workspaceSummarySchema
  .extend({ warning: z.string().optional().describe('What had to be guessed in reading the dataset.') })
  .meta({ id: 'WorkspaceWithUpload' });
export type UploadedDataset = Infer<typeof uploadedDatasetSchema>;

async function writeChunks(db: Db, datasetId: string, gzipped: Uint8Array): Promise<void> {
  for (let position = 0; position * CHUNK_BYTES < gzipped.length; position++) {
    const bytes = new Uint8Array(gzipped.subarray(position * CHUNK_BYTES, (position + 1) * CHUNK_BYTES));
    await db.datasetChunk.create({
      data: { datasetId, copy: 'original', position, bytes },
      select: { position: true },
    });
    // SQLite runs on this thread, so other requests need a chance between chunks.
    await letOthersRun();
  }
}

interface DatasetFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Present if it was taken from a server. */
  readonly snapshot?: DatasetSnapshot;
  readonly seed?: boolean;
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
  { name, bytes, snapshot: origin, seed }: DatasetFile,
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
        isSeed: seed,
      },
    });
    await writeChunks(db, id, prepared.gzipped);
    return adopt;
  };
  return { storedBytes: prepared.gzipped.length, stage };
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

async function* storedChunks(db: Db, datasetId: string): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const key = { datasetId, copy: 'original' } as const;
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

/** It is made anew for each revision, since a new schema can turn an attribute into a secret. */
function maskedCopy(
  { db, runJob, maskedDatasets }: Context,
  { id, head }: WorkspaceSummary,
  { version, size }: DatasetSummary,
): Promise<Uint8Array> {
  const key = `${version}/${head.number}`;
  const mask = async (): Promise<Uint8Array> => {
    const chunks = [];
    for await (const chunk of storedChunks(db, version)) chunks.push(chunk);
    const snapshot = await readRevision(db, id, head.number);
    return runJob('maskDataset', { chunks, snapshot }, { isSmall: size < CHUNK_BYTES });
  };
  const copy = valueAt(maskedDatasets, key, mask);
  copy.catch(() => maskedDatasets.delete(key));
  for (const old of [...maskedDatasets.keys()].slice(0, -MASKED_COPIES_KEPT)) maskedDatasets.delete(old);
  return copy;
}

/** The LDIF file, gzipped: byte for byte for editors, and masked for viewers. */
export async function* gzippedDataset(
  { context, account }: Caller,
  workspace: WorkspaceSummary,
  dataset: DatasetSummary,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  if (hasRole(account.role, 'editor')) yield* storedChunks(context.db, dataset.version);
  else yield new Uint8Array(await maskedCopy(context, workspace, dataset));
}

export async function readDataset(caller: Caller, workspaceId: string): Promise<ByteStream> {
  const workspace = await readWorkspace(caller.context.db, workspaceId);
  if (!workspace.dataset) throw noDataset();
  return streamOf(gzippedDataset(caller, workspace, workspace.dataset)).pipeThrough(
    new DecompressionStream('gzip'),
  );
}

/** Chooses whether the dataset is simulated as ldapadd would load it, or as it is. Its text never changes. */
export async function setDatasetSeed(
  caller: Caller,
  workspaceId: string,
  isSeed: boolean,
): Promise<WorkspaceSummary> {
  requireRole(caller, 'editor');
  return caller.context.db.$transaction(async (tx) => {
    const { name, dataset } = await readWorkspace(tx, workspaceId);
    if (!dataset) throw noDataset();
    if (dataset.seed !== isSeed) {
      await tx.dataset.update({ where: { workspaceId }, data: { isSeed } });
      const action = isSeed ? 'dataset.seed' : 'dataset.unseed';
      await audit(tx, caller, { action, target: name, detail: dataset.name, workspaceId });
    }
    return readWorkspace(tx, workspaceId);
  });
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
