import { basename, dirname, isAbsolute, parse, relative, resolve, sep } from 'node:path';
import { SLAPD_D_MAIN } from '@/lib/config/load';
import { DEFAULT_RELEASE, type Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import type { Transaction } from '@/lib/store/store';
import { changedFiles, type Snapshot } from '@/lib/workspace/snapshot';
import { requireRole, type Caller } from './caller';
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

/**
 * Opens the files of `serve FILE`, the main one first. Opening it again finds the same workspace, and adds a
 * revision only if the files on disk have changed, so that edits saved in the console stay on top.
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
    const workspace = await readWorkspace(tx, workspaceId);
    const snapshot: Snapshot = { mainPath, files, release: release ?? workspace.release };
    // A written revision may also hold files that never reach the disk, such as expectations.
    const isChanged = changedFiles(await lastOnDisk(tx, workspaceId), snapshot).some(({ after }) => after);
    const baseRevision = workspace.head.number;
    if (isChanged) {
      const message = `Import ${mainPath}, which changed on disk`;
      await appendRevision(tx, caller, { workspaceId, baseRevision, origin: 'imported', message, snapshot });
    } else if (snapshot.release !== workspace.release) {
      const head = { ...(await readRevision(tx, workspaceId, baseRevision)), release: snapshot.release };
      const message = `Target OpenLDAP ${snapshot.release}`;
      await appendRevision(tx, caller, {
        workspaceId,
        baseRevision,
        origin: 'saved',
        message,
        snapshot: head,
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
