// Datasets and archives are stored piece by piece, since one transaction would hold up every other request.
// The pieces belong to nothing until a last, short transaction adopts them.
import { freeBytes } from '@/lib/store/disk-space';
import type { Db } from '@/lib/store/store';
import { waitFor } from '@/lib/store/waiting';
import type { Context } from '../context';

/** While it is held, any other pieces have lost their upload. */
const LOCK = 'staging';
const MAX_WAIT_MS = 10 * 60 * 1000;
const WORTH_SHRINKING_BYTES = 1 << 20;
/** Shrinking copies what is in use through memory, and stops the process meanwhile. */
const MAX_BYTES_TO_COPY = 100 << 20;

async function measureStore(db: Db): Promise<{ used: number; unused: number }> {
  const [row] = await db.$queryRaw<{ size: bigint; unused: bigint }[]>`
    SELECT page_count * page_size AS size, freelist_count * page_size AS unused
    FROM pragma_page_count, pragma_freelist_count, pragma_page_size`;
  return { used: Number(row?.size) - Number(row?.unused), unused: Number(row?.unused) };
}

async function removeLeftovers(db: Db): Promise<void> {
  await db.dataset.deleteMany({ where: { workspaceId: null } });
  await db.blob.deleteMany({ where: { files: { none: {} } } });
  const { used, unused } = await measureStore(db);
  if (unused > Math.max(used, WORTH_SHRINKING_BYTES) && used < MAX_BYTES_TO_COPY)
    await db.$executeRaw`VACUUM`;
}

/** Removes what failed uploads and deleted workspaces have left. A failure here only leaves it for the next time. */
export async function reclaimSpace({ db, log, tryLock }: Context): Promise<void> {
  try {
    const unlock = await tryLock(LOCK);
    if (unlock) await removeLeftovers(db).finally(unlock);
  } catch (error) {
    log.warn({ err: error }, 'Unused space could not be reclaimed');
  }
}

/** Runs `store`, which writes pieces of `bytes` in all and then adopts them. If it fails, none of them stays. */
export async function withStaging<T>(context: Context, bytes: number, store: () => Promise<T>): Promise<T> {
  await reclaimSpace(context);
  const unlock = await waitFor(() => context.tryLock(LOCK), Date.now() + MAX_WAIT_MS);
  try {
    // Finding out by trying would fill the disk for other programs too, and slapd may be one of them.
    if (bytes > freeBytes(context.dataDir) + (await measureStore(context.db)).unused)
      throw new Error(`The disk is full: ${bytes} bytes do not fit (ENOSPC).`);
    return await store();
  } finally {
    unlock();
    await reclaimSpace(context);
  }
}
