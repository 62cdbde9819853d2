import type { Db, Transaction } from './store';

/**
 * A transaction that takes the write lock first, waiting for other processes. One that read first would fail at
 * its first write, if another process had written meanwhile.
 */
export function writeTransaction<T>(db: Db, work: (tx: Transaction) => Promise<T>): Promise<T> {
  return db.$transaction(async (tx) => {
    await tx.$executeRaw`DELETE FROM Blob WHERE 0`;
    return work(tx);
  });
}
