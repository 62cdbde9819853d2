import { randomBytes } from 'node:crypto';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

/** New content in a temporary file beside the original, with the original's owner and mode. */
export interface StagedFile {
  /** Replaces the original atomically. */
  commit(): Promise<void>;
  discard(): Promise<void>;
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

/** A symbolic link stays, and its target is replaced. */
export async function stageFile(path: string, bytes: Uint8Array): Promise<StagedFile> {
  const target = await realpath(path);
  const { uid, gid, mode } = await stat(target);
  const staged = join(
    /* turbopackIgnore: true */ dirname(target),
    `.${basename(target)}.${randomBytes(6).toString('hex')}`,
  );
  const discard = (): Promise<void> => rm(staged, { force: true });
  const file = await open(/* turbopackIgnore: true */ staged, 'wx', 0o600);
  try {
    await file.writeFile(bytes);
    await file.chown(uid, gid);
    await file.chmod(mode);
    await file.sync();
  } catch (error) {
    await discard();
    throw error;
  } finally {
    await file.close();
  }
  const commit = async (): Promise<void> => {
    await rename(staged, target);
    // The file is in place even where its folder cannot be synced.
    await syncFolder(dirname(target)).catch(() => undefined);
  };
  return { commit, discard };
}
