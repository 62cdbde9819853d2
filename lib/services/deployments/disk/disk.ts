// "Write to disk", for the files that `serve FILE` opened.
import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import type { DeploymentState, StepState } from '@/lib/store/generated/client';
import { fileProblem, decodeSourceFile } from '@/lib/workspace/read-file';
import { withFiles } from '@/lib/workspace/snapshot';
import { audit } from '../../audit/audit';
import type { Caller } from '../../auth/caller';
import { ServiceError } from '../../errors';
import { applyOptions } from '../deployments';
import { getDeployment, type DeploymentRecord } from '../records';
import { requireSamePlan } from '../review/fingerprint';
import { overrideDetail, requireApplicable, toOverride } from '../review/review';
import type { Review } from '../review/review-schema';
import { seal } from '../sealed';
import { readHead, recordRevision, withExpectationsOf } from '../server-config/server-revisions';
import { stageFile, type StagedFile } from './replace-files';
import { diskChange, prepareWrite, readDisk, type DiskChange, type PreparedWrite } from './review';

export const diskPlanBody = z.object({ change: diskChange });
export const newWrite = applyOptions.extend(diskPlanBody.shape);

const FAILURE_REASONS: Partial<Record<string, string>> = {
  EACCES: 'the console may not make files in its folder',
  EPERM: 'the console may not give the new file the same owner',
  EROFS: 'its file system is read-only',
  ENOSPC: 'the disk is full',
  EBUSY: 'it is mounted by itself, so it cannot be replaced. Mount its folder',
};

function describeReplaceFailure(path: string, error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return `\`${path}\` cannot be replaced: ${FAILURE_REASONS[code] ?? message}.`;
}

async function withFilesLock<T>(
  { context }: Caller,
  workspaceId: string,
  work: () => Promise<T>,
): Promise<T> {
  const unlock = await context.tryLock(`files ${workspaceId}`);
  if (!unlock) throw new ServiceError('conflict', 'These files are being written just now. Try again.');
  return work().finally(unlock);
}

export async function planWrite(caller: Caller, workspaceId: string, change: DiskChange): Promise<Review> {
  return (await prepareWrite(caller, workspaceId, change)).review;
}

interface WriteResult {
  readonly state: DeploymentState;
  readonly outcome: string;
}

/** All files are staged before any is replaced, so that most failures change nothing. */
async function replaceAll(
  writes: PreparedWrite['writes'],
  setStepState: (position: number, state: StepState) => Promise<unknown>,
): Promise<WriteResult> {
  const staged: StagedFile[] = [];
  let [at, replaced] = [0, 0];
  try {
    for (const { file, bytes } of writes) {
      at = staged.length;
      staged.push(await stageFile(file.hostPath, bytes));
    }
    for (const [position, { file }] of writes.entries()) {
      await setStepState((at = position), 'sent');
      if (!file.bytes?.equals(await readFile(file.hostPath))) throw new Error('it has just changed on disk');
      await staged[position]?.commit();
      replaced++;
      await setStepState(position, 'done');
    }
    return { state: 'applied', outcome: 'The files are written. slapd reads them at its next start.' };
  } catch (error) {
    const why = describeReplaceFailure(writes[at]?.file.hostPath ?? '', error);
    await setStepState(at, 'failed');
    try {
      for (const [position, { file }] of writes.slice(0, replaced).entries()) {
        await (await stageFile(file.hostPath, file.bytes ?? new Uint8Array())).commit();
        await setStepState(position, 'undone');
      }
      return { state: 'undone', outcome: `${why} All files are as before.` };
    } catch {
      return { state: 'stuck', outcome: `${why} The files that are marked done could not be put back.` };
    }
  } finally {
    await Promise.all(staged.map((file) => file.discard()));
  }
}

export function writeToDisk(
  caller: Caller,
  workspaceId: string,
  body: z.infer<typeof newWrite>,
): Promise<DeploymentRecord> {
  return withFilesLock(caller, workspaceId, async () => {
    const { context } = caller;
    const { disk, snapshot, writes, review } = await prepareWrite(caller, workspaceId, body.change);
    const target = disk.files[0]?.hostPath ?? '';
    requireSamePlan(target, body.fingerprint, review.fingerprint);
    requireApplicable(review, body.override);
    const { message = review.message, change } = body;
    const override = toOverride(review).length > 0 ? body.override : undefined;
    const steps = review.steps.map(({ summary }, position) => ({
      position,
      summary,
      detail: '',
      state: 'waiting' as const,
    }));
    const { id } = await context.db.$transaction(async (tx) => {
      const row = await tx.deployment.create({
        data: {
          ...{ workspaceId, message, override, state: 'applying', author: caller.account.username },
          kind: change.kind === 'text' ? 'apply' : 'rollback',
          before: seal(context, disk.known.files),
          revisionBefore: disk.known.number,
          steps: { createMany: { data: steps } },
        },
      });
      const detail = `deployment ${row.id}`;
      await audit(tx, caller, { action: 'deployment.write', target, detail, workspaceId });
      if (override)
        await audit(tx, caller, {
          action: 'deployment.override',
          target,
          detail: overrideDetail(row.id, override, review),
          workspaceId,
        });
      return row;
    });
    const result = await replaceAll(writes, (position, state) =>
      context.db.deploymentStep.updateMany({ where: { deploymentId: id, position }, data: { state } }),
    );
    await context.db.$transaction(async (tx) => {
      const follows = change.kind === 'text' ? change.baseRevision : disk.known.number;
      // A file that the workspace has dropped is still on disk.
      const files = withFiles(disk.known, snapshot.files).files;
      const record = { origin: 'written', message, follows, snapshot: { ...snapshot, files } } as const;
      const revisionAfter =
        result.state === 'applied' ? await recordRevision(tx, caller, workspaceId, record) : undefined;
      await tx.deployment.update({ where: { id }, data: { ...result, revisionAfter } });
    });
    return getDeployment(caller, id);
  });
}

/** Records what somebody else wrote to the files. */
export function readDiskAgain(caller: Caller, workspaceId: string): Promise<void> {
  return withFilesLock(caller, workspaceId, async () => {
    const { known, changed } = await readDisk(caller, workspaceId);
    if (changed.length === 0) return;
    const sources = changed.map(({ path, hostPath, bytes }) => {
      const problem = bytes ? fileProblem(path, bytes) : `\`${hostPath}\` is gone, or cannot be read.`;
      if (problem || !bytes) throw new ServiceError('conflict', problem ?? '');
      return decodeSourceFile(path, bytes);
    });
    await caller.context.db.$transaction(async (tx) =>
      recordRevision(tx, caller, workspaceId, {
        origin: 'imported',
        message: `Import ${known.mainPath}, which changed on disk`,
        snapshot: withExpectationsOf(await readHead(tx, workspaceId), withFiles(known, sources)),
        follows: known.number,
      }),
    );
  });
}

/** Marks writes whose process died. Each file is wholly old or wholly new, and the next start imports it. */
export async function markInterruptedWrites({ context }: Caller): Promise<void> {
  const where = { instanceId: null, state: 'applying' } as const;
  for (const { id, workspaceId } of await context.db.deployment.findMany({ where })) {
    const unlock = await context.tryLock(`files ${workspaceId}`);
    if (!unlock) continue;
    const outcome =
      'It was interrupted. Each file is wholly old or wholly new; roll back to have all as before.';
    await context.db.deployment
      .updateMany({ where: { ...where, id }, data: { state: 'stuck', outcome } })
      .finally(unlock);
  }
}
