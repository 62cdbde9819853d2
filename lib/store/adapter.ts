// Prisma's own adapter opens a connection for each transaction and never closes it, and takes the write lock too late.
import type { Client } from '@libsql/client';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import type { SqlDriverAdapter, SqlDriverAdapterFactory, Transaction } from '@prisma/driver-adapter-utils';
import { pathToFileURL } from 'node:url';
import { BUSY_TIMEOUT_MS } from './migrate';
import { Writer } from './writer';

const NAME = { provider: 'sqlite', adapterName: 'slapd-console' } as const;
const ONLY_READS = /^\s*(SELECT|PRAGMA)\b/i;

function adapterOn(client: Client): Promise<SqlDriverAdapter> {
  return Object.assign(new PrismaLibSql({ url: '' }), { createClient: () => client }).connect();
}

async function connect(file: string): Promise<SqlDriverAdapter> {
  const reading = await new PrismaLibSql({
    url: pathToFileURL(file).href,
    timeout: BUSY_TIMEOUT_MS,
  }).connect();
  const writer = new Writer(file);
  const writing = await adapterOn(writer.client);

  const startTransaction = async (): Promise<Transaction> => {
    await writer.begin();
    let ending: Promise<void> | undefined;
    return {
      ...NAME,
      options: { usePhantomQuery: true },
      queryRaw: (query) => writer.run(query.sql, () => writing.queryRaw(query)),
      executeRaw: (query) => writer.run(query.sql, () => writing.executeRaw(query)),
      commit: () => (ending ??= writer.commit()),
      // Prisma may roll back after a failed commit, when the connection already serves the next transaction.
      rollback: () => (ending ??= writer.rollback()).catch(() => undefined),
    };
  };
  const writeAlone = async <T>(write: (transaction: Transaction) => Promise<T>): Promise<T> => {
    const transaction = await startTransaction();
    try {
      const result = await write(transaction);
      await transaction.commit();
      return result;
    } finally {
      await transaction.rollback();
    }
  };
  return {
    ...NAME,
    startTransaction,
    queryRaw: (query) =>
      ONLY_READS.test(query.sql) ? reading.queryRaw(query) : writeAlone((alone) => alone.queryRaw(query)),
    executeRaw: (query) =>
      query.sql === 'VACUUM' ? writer.vacuum().then(() => 0) : writeAlone((alone) => alone.executeRaw(query)),
    executeScript: (script) => writeAlone(() => writing.executeScript(script)),
    dispose: () => reading.dispose().finally(() => writer.close()),
  };
}

/** Reads never wait. Every write waits its turn, in a transaction or not, whichever process it comes from. */
export function storeAdapter(file: string): SqlDriverAdapterFactory {
  return { ...NAME, connect: () => connect(file) };
}
