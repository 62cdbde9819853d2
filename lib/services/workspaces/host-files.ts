import { basename, dirname, isAbsolute, parse, relative, resolve, sep } from 'node:path';
import { loadConfigFromFiles, SLAPD_D_MAIN } from '@/lib/config/load';
import { DEFAULT_RELEASE, type Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import type { Transaction } from '@/lib/store/store';
import { changedFiles, withFiles, type Snapshot } from '@/lib/workspace/snapshot';
import { requireRole, type Caller } from '../auth/caller';
import { readHead, recordRevision } from '../deployments/server-config/server-revisions';
import { appendRevision, readRevision, type Revision } from './revisions';
import { createWorkspace, readWorkspace, type WorkspaceSummary } from './workspaces';

/** Paths count from the main file's folder. A file outside it keeps its whole path, less the root. */
function toWorkspacePath(hostPath: string, folder: string): string {
  const inside = relative(folder, hostPath);
  const isOutside = inside.startsWith(`..${sep}`) || isAbsolute(inside);
  return (isOutside ? relative(parse(hostPath).root, hostPath) : inside).split(sep).join('/');
}

/** Files of the host, the main one first, by their paths in a workspace. */
export function byWorkspacePath(hostFiles: readonly SourceFile[]): Map<string, SourceFile> {
  const folder = dirname(resolve(/* turbopackIgnore: true */ hostFiles[0]?.path ?? ''));
  return new Map(hostFiles.map((file) => [toWorkspacePath(resolve(file.path), folder), file]));
}

/** The revision that was last read from the host's files or written to them. */
export async function lastOnDisk(tx: Transaction, workspaceId: string): Promise<Revision> {
  const { number } = await tx.revision.findFirstOrThrow({
    where: { workspaceId, origin: { in: ['imported', 'written'] } },
    orderBy: { number: 'desc' },
  });
  return readRevision(tx, workspaceId, number);
}

/** A revision may also hold files that slapd does not read, such as expectations. No change on disk removes those. */
function withoutConfigFiles(revision: Snapshot): Snapshot {
  const { files: read } = loadConfigFromFiles(revision.files, revision.mainPath, revision.release);
  return {
    ...revision,
    files: revision.files.filter(({ path }) => !read.some((file) => file.path === path)),
  };
}

/**
 * Opens the files of `serve FILE`, the main one first. Opening it again finds the same workspace, and adds a
 * revision only if the files on disk have changed. Edits that were saved in the console stay on top.
 */
async function importHostFiles(
  caller: Caller,
  hostFiles: readonly SourceFile[],
  release?: Release,
): Promise<WorkspaceSummary> {
  requireRole(caller, 'admin');
  const { db } = caller.context;
  const sourcePath = resolve(/* turbopackIgnore: true */ hostFiles[0]?.path ?? '');
  const folder = dirname(sourcePath);
  const files = [...byWorkspacePath(hostFiles)].map(([path, file]) => ({ ...file, path }));
  const mainPath = basename(sourcePath);

  const known = await db.workspace.findUnique({ where: { sourcePath } });
  if (!known) {
    const name = `${basename(folder)}/${mainPath}`.slice(-100);
    return createWorkspace(
      caller,
      { name, mainPath, files, release: release ?? DEFAULT_RELEASE },
      sourcePath,
    );
  }
  return db.$transaction(async (tx) => {
    const workspaceId = known.id;
    const last = await lastOnDisk(tx, workspaceId);
    const snapshot = withFiles(withoutConfigFiles(last), files);
    if (changedFiles(last, snapshot).length > 0) {
      const message = `Import ${mainPath}, which changed on disk`;
      await recordRevision(tx, caller, workspaceId, {
        origin: 'imported',
        message,
        snapshot,
        follows: last.number,
      });
    }
    const head = await readHead(tx, workspaceId);
    if (release !== undefined && release !== head.release) {
      await appendRevision(tx, caller, {
        workspaceId,
        baseRevision: head.number,
        origin: 'saved',
        message: `Target OpenLDAP ${release}`,
        snapshot: { ...head, release },
      });
    }
    return readWorkspace(tx, workspaceId);
  });
}

/** Imports the files of `serve FILE`, and lets "Write to disk" replace them. */
export async function openHostFiles(
  caller: Caller,
  hostFiles: readonly SourceFile[],
  release?: Release,
): Promise<WorkspaceSummary> {
  const workspace = await importHostFiles(caller, hostFiles, release);
  const mainPath = hostFiles[0]?.path ?? '';
  // A slapd.d belongs to its slapd, which keeps checksums in it.
  if (mainPath !== '-' && basename(mainPath) !== SLAPD_D_MAIN) {
    const paths = [...byWorkspacePath(hostFiles)].map(([path, file]) => [path, resolve(file.path)] as const);
    caller.context.servers.hostPaths.set(workspace.id, new Map(paths));
  }
  return workspace;
}
