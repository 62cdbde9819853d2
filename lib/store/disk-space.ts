// SQLite commits to its log, and moves the pages into the store later. If they do not fit there, the log can never
// be emptied, and then not even a deletion can be written. So the room for them is checked before each commit.
import {
  closeSync,
  existsSync,
  openSync,
  rmSync,
  statSync,
  statfsSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { isStorageFull } from './storage-full';

const RESERVE_BYTES = 4 << 20;
const NEARLY_FULL_BYTES = 1 << 18;
const ZEROS = new Uint8Array(1 << 16);

export function freeBytes(folder: string): number {
  const { bavail, bfree, blocks, bsize } = statfsSync(folder);
  // Some network file systems tell no size.
  if (blocks === 0) return Infinity;
  return (process.getuid?.() === 0 ? bfree : bavail) * bsize;
}

export function releaseReserve(store: string): void {
  rmSync(`${store}-reserve`, { force: true });
}

/** A file of spare space, given up when something else fills the disk, so that people can still sign in and delete. */
export function adjustReserve(store: string): void {
  const free = freeBytes(dirname(store));
  if (free < NEARLY_FULL_BYTES) releaseReserve(store);
  if (free < 2 * RESERVE_BYTES || existsSync(`${store}-reserve`)) return;
  try {
    writeFileSync(`${store}-reserve`, new Uint8Array(RESERVE_BYTES), { mode: 0o600 });
  } catch (error) {
    if (!isStorageFull(error)) throw error;
  }
}

/**
 * Runs `commit` while a scratch file holds the space by which the store must grow, and `headroom` more. Writing at
 * the store's own offsets also meets a quota or a limit on file sizes, which the free space does not show.
 */
export async function withRoomToGrow(
  store: string,
  { size, headroom }: { size: number; headroom: number },
  commit: () => Promise<void>,
): Promise<void> {
  const [start, end] = [statSync(store).size, size + headroom];
  if (size <= start) return commit();
  const scratch = `${store}-growth`;
  const descriptor = openSync(scratch, 'w', 0o600);
  try {
    rmSync(scratch);
    for (let at = start; at < end;)
      at += writeSync(descriptor, ZEROS, 0, Math.min(ZEROS.length, end - at), at);
    await commit();
  } finally {
    closeSync(descriptor);
  }
}
