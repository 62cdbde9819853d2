// Plans the writing of a workspace to the files that `serve FILE` opened.
import { structuredPatch } from 'diff';
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import { maskSecrets } from '@/lib/config/secrets';
import { sourceToBytes } from '@/lib/config/source';
import type { Refusal } from '@/lib/plan/types';
import { fileAt, type Snapshot } from '@/lib/workspace/snapshot';
import { requireRole, type Caller } from '../../auth/caller';
import { ServiceError } from '../../errors';
import { maskSnapshot } from '../../jobs/mask-snapshot';
import { lastOnDisk } from '../../workspaces/host-files';
import { readRevision, type Revision } from '../../workspaces/revisions';
import { reviewFingerprint } from '../review/fingerprint';
import { deploymentChange, snapshotOfChange, revisionChange, textChange } from '../review/intents';
import { readSimulationData, EMPTY_ASSESSMENT, assessInWorker, toOverride } from '../review/review';
import type { Review } from '../review/review-schema';
import { readHead, withExpectationsOf } from '../server-config/server-revisions';
import { checkStartup } from './check-startup';

const MAX_LINES_SHOWN = 500;

export const diskChange = z.discriminatedUnion('kind', [textChange, revisionChange, deploymentChange]);
export type DiskChange = z.infer<typeof diskChange>;

interface DiskFile {
  /** Its path in the workspace. */
  readonly path: string;
  readonly hostPath: string;
  /** Undefined if it is gone or cannot be read. */
  readonly bytes?: Buffer;
}

export interface Disk {
  readonly files: readonly DiskFile[];
  /** The revision that the console last read from disk or wrote to it. */
  readonly known: Revision;
  /** The files that differ from `known`. */
  readonly changed: readonly DiskFile[];
}

export interface PreparedWrite {
  readonly disk: Disk;
  readonly snapshot: Snapshot;
  readonly writes: readonly { readonly file: DiskFile; readonly bytes: Uint8Array }[];
  readonly review: Review;
}

function matchesSnapshot({ path, bytes }: DiskFile, snapshot: Snapshot): boolean {
  const file = fileAt(snapshot, path);
  return !!file && !!bytes?.equals(sourceToBytes(file));
}

export async function readDisk(caller: Caller, workspaceId: string): Promise<Disk> {
  requireRole(caller, 'admin');
  const { db, servers } = caller.context;
  const hostPaths = servers.hostPaths.get(workspaceId);
  if (!hostPaths)
    throw new ServiceError(
      'conflict',
      'The console writes only to a file that `serve FILE` opened at this start.',
    );
  const files = await Promise.all(
    [...hostPaths].map(async ([path, hostPath]) => ({
      ...{ path, hostPath },
      bytes: await readFile(hostPath).catch(() => undefined),
    })),
  );
  const known = await lastOnDisk(db, workspaceId);
  return { files, known, changed: files.filter((file) => !matchesSnapshot(file, known)) };
}

async function snapshotAndMessageOf(
  caller: Caller,
  workspaceId: string,
  wanted: DiskChange,
): Promise<[Snapshot, string]> {
  const { db } = caller.context;
  if (wanted.kind === 'text') return [await snapshotOfChange(caller, workspaceId, wanted), 'Write to disk'];
  const earlier = async (number: number): Promise<Snapshot> =>
    withExpectationsOf(await readHead(db, workspaceId), await readRevision(db, workspaceId, number));
  if (wanted.kind === 'revision')
    return [await earlier(wanted.number), `Roll back to revision ${wanted.number}`];
  const row = await db.deployment.findFirst({ where: { id: wanted.id, workspaceId, instanceId: null } });
  if (!row?.revisionBefore)
    throw new ServiceError('not-found', `Deployment ${wanted.id} did not write these files.`);
  return [await earlier(row.revisionBefore), `Roll back to before deployment ${row.id}`];
}

/** Only administrators see this, and they need to see which comments change. */
function masked(snapshot: Snapshot): Snapshot {
  return { ...snapshot, files: maskSnapshot(snapshot, ({ files }) => files.map(maskSecrets)) };
}

function changedLines(before = '', after = ''): string[] {
  const options = { context: 0, stripTrailingCr: true, maxEditLength: MAX_LINES_SHOWN };
  const hunks = structuredPatch('', '', before, after, '', '', options)?.hunks;
  if (!hunks) return [`More than ${MAX_LINES_SHOWN} lines change.`];
  const lines = hunks.flatMap((hunk) => hunk.lines).filter((line) => /^[+-]/.test(line));
  return lines.length > 0
    ? lines.map((line) => line.replace(/^./, '$& '))
    : ['Only secrets or line ends change.'];
}

export async function prepareWrite(
  caller: Caller,
  workspaceId: string,
  wanted: DiskChange,
): Promise<PreparedWrite> {
  const disk = await readDisk(caller, workspaceId);
  const [snapshot, message] = await snapshotAndMessageOf(caller, workspaceId, wanted);
  const { config, diagnostics, warnings, ...start } = await checkStartup(disk, snapshot);
  const writes = disk.files.flatMap((file) => {
    const source = fileAt(snapshot, file.path);
    return source && !matchesSnapshot(file, snapshot) ? [{ file, bytes: sourceToBytes(source) }] : [];
  });
  const refuse = (why: string): Refusal => ({ kind: 'invalid', message: why });
  const refusals = [
    ...disk.changed.map(({ hostPath }) =>
      refuse(`\`${hostPath}\` has changed on disk. Read it again first.`),
    ),
    ...(snapshot.mainPath === disk.known.mainPath
      ? []
      : [refuse(`The main file must be \`${disk.known.mainPath}\`.`)]),
    ...config.files
      .filter(({ path }) => fileAt(snapshot, path) && !disk.files.some((file) => file.path === path))
      .map(({ path }) =>
        refuse(`\`${path}\` was not opened from disk, and the console makes no new files there.`),
      ),
    ...start.refusals,
  ];
  const assessment =
    writes.length > 0 && refusals.length === 0
      ? await assessInWorker(caller, {
          ...{ before: disk.known, after: snapshot },
          ...(await readSimulationData(caller, workspaceId, snapshot)),
        })
      : EMPTY_ASSESSMENT;
  const [shownBefore, shownAfter] = [masked(disk.known), masked(snapshot)];
  const hash = createHash('sha256');
  for (const { bytes } of disk.files) hash.update(`${bytes?.length}:`).update(bytes ?? '');
  const fingerprint = reviewFingerprint(caller.context, hash.digest('hex'), [
    writes.map(({ file, bytes }) => [file.path, Buffer.from(bytes).toString('base64')]),
    toOverride(assessment),
  ]);
  const review: Review = {
    ...assessment,
    ...{ message, refusals, diagnostics, fingerprint },
    warnings: [...warnings, ...assessment.warnings],
    steps: writes.map(({ file }) => ({
      summary: `Replace \`${file.hostPath}\`.`,
      details: changedLines(fileAt(shownBefore, file.path)?.text, fileAt(shownAfter, file.path)?.text),
      flags: ['restart'],
    })),
    ...{ ldif: '', leftovers: [], drift: [], runsFromFile: false, needsConfirmation: false },
  };
  return { disk, snapshot, writes, review };
}
