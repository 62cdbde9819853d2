import { basename, dirname, isAbsolute, parse, relative, resolve, sep } from 'node:path';
import { DEFAULT_RELEASE, type Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import { changedFiles, type Snapshot } from '@/lib/workspace/snapshot';
import { requireRole, type Caller } from './caller';
import { appendRevision, readRevision } from './revisions';
import { createWorkspace, readWorkspace, type WorkspaceSummary } from './workspaces';

/** Paths count from the main file's folder. A file outside it keeps its whole path, less the root. */
function toWorkspacePath(hostPath: string, folder: string): string {
  const inside = relative(folder, hostPath);
  const isOutside = inside.startsWith(`..${sep}`) || isAbsolute(inside);
  return (isOutside ? relative(parse(hostPath).root, hostPath) : inside).split(sep).join('/');
}

/**
 * Opens the files of `serve FILE`, the main one first. Opening it again finds the same workspace, and adds a
 * revision only if the files on disk have changed, so that edits saved in the console stay on top.
 */
export async function openHostFiles(
  caller: Caller,
  hostFiles: readonly SourceFile[],
  release?: Release,
): Promise<WorkspaceSummary> {
  requireRole(caller, 'admin');
  const { db } = caller.context;
  const sourcePath = resolve(hostFiles[0]?.path ?? '');
  const folder = dirname(sourcePath);
  const moved = hostFiles.map((file) => ({ ...file, path: toWorkspacePath(resolve(file.path), folder) }));
  const files = [...new Map(moved.map((file) => [file.path, file])).values()];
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
    const lastImport = await tx.revision.findFirstOrThrow({
      where: { workspaceId, origin: 'imported' },
      orderBy: { number: 'desc' },
    });
    const snapshot: Snapshot = { mainPath, files, release: release ?? workspace.release };
    const isChanged =
      changedFiles(await readRevision(tx, workspaceId, lastImport.number), snapshot).length > 0;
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
