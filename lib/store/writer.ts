import { createClient, type Client } from '@libsql/client';
import { pathToFileURL } from 'node:url';
import pLimit from 'p-limit';
import { adjustReserve, releaseReserve, withRoomToGrow } from './disk-space';
import { FileLock, tryBegin } from './lock';
import { isStorageFull } from './storage-full';
import { MAX_WAIT_MS, waitFor } from './waiting';

/** A short log leaves little that has still to find room in the store. */
const PRAGMAS = 'PRAGMA wal_autocheckpoint = 64; PRAGMA journal_size_limit = 1048576';
const STORE_SIZE = 'SELECT page_count * page_size FROM pragma_page_count, pragma_page_size';
/** What fills a store stops this short of a full disk. The rest is for sign-ins, deletions and their records. */
const HEADROOM_BYTES = 1 << 19;
const ADDS_BULK = /^INSERT INTO \S*\b(Blob|Revision|DatasetChunk|MonitorSample)\b/;

/** The one connection on which a process writes, one transaction after another. */
export class Writer {
  readonly client: Client;
  private readonly inOrder = pLimit(1);
  /** Held by whoever writes next, so that a process which never pauses cannot keep the others out. */
  private readonly nextInLine: FileLock;
  private endTurn?: () => void;
  private headroom = 0;

  constructor(private readonly file: string) {
    this.client = createClient({ url: pathToFileURL(file).href });
    this.nextInLine = new FileLock(`${file}-queue`);
  }

  /** Waits for the write lock. A transaction that read first would fail if another process wrote meanwhile. */
  async begin(): Promise<void> {
    const deadline = Date.now() + MAX_WAIT_MS;
    this.endTurn = await new Promise<() => void>(
      (start) => void this.inOrder(() => new Promise<void>(start)),
    );
    this.headroom = 0;
    try {
      adjustReserve(this.file);
      const leaveLine = await waitFor(() => this.nextInLine.tryLock(), deadline);
      await waitFor(() => tryBegin(this.client, PRAGMAS), deadline).finally(leaveLine);
    } catch (error) {
      this.endTurn();
      throw error;
    }
  }

  /** Runs one statement of the transaction that has begun. */
  async run<T>(sql: string, execute: () => Promise<T>): Promise<T> {
    if (ADDS_BULK.test(sql)) this.headroom = HEADROOM_BYTES;
    return execute().catch(async (error: unknown) => {
      if (isStorageFull(error)) await this.makeRoom();
      throw error;
    });
  }

  async commit(): Promise<void> {
    await this.run('COMMIT', async () => {
      const size = Number((await this.client.execute(STORE_SIZE)).rows[0]?.[0]);
      await withRoomToGrow(this.file, { size, headroom: this.headroom }, () =>
        this.client.executeMultiple('COMMIT'),
      );
    }).finally(() => this.rollback());
  }

  /** Gives unused pages back to the disk. SQLite does that only outside a transaction. */
  async vacuum(): Promise<void> {
    await this.begin();
    await this.run('VACUUM', () =>
      this.client.executeMultiple('COMMIT; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)'),
    ).finally(() => this.rollback());
  }

  async rollback(): Promise<void> {
    await this.abandonTransaction().finally(this.endTurn);
  }

  close(): void {
    this.client.close();
    this.nextInLine.close();
  }

  /** SQLite may have ended the transaction itself. */
  private async abandonTransaction(): Promise<void> {
    await this.client.executeMultiple('ROLLBACK').catch(() => undefined);
  }

  /** What was refused still takes up space in the log. */
  private async makeRoom(): Promise<void> {
    await this.abandonTransaction();
    if (this.headroom === 0) releaseReserve(this.file);
    await this.client.executeMultiple('PRAGMA wal_checkpoint(TRUNCATE)').catch(() => undefined);
  }
}
