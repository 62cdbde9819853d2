// The connection over which a run reads and writes cn=config, and how long it waits for slapd.
import { setTimeout as sleep } from 'node:timers/promises';
import { toChange } from '@/lib/plan/render/ldif';
import { changesTls, detourWithoutCertificates } from '@/lib/plan/steps/tls';
import type { Behaviour, ServerConfig, ServerEntry, Write } from '@/lib/plan/types';
import { Connection } from '../connection/connection';
import { LdapError, connectionLost } from '../connection/errors';
import { observe } from './behaviour';
import { monitorValues, readServerConfig, toEntry, unlessUnreadable } from './read';
import type { BoundServer, Journal } from './types';

const POLL_MS = 100;
/** How long a run that was told to stop still waits for each answer. */
const GRACE_MS = 2000;

/** The run was told to stop while a write had to wait for a reindex. */
export class StillReindexing extends Error {
  override readonly name = 'StillReindexing';

  constructor() {
    super('The run was stopped while slapd was reindexing, when a write would freeze all clients.');
  }
}

export function isUnwilling(error: unknown): boolean {
  return error instanceof LdapError && error.code === 53;
}

function unlessRefusal(error: unknown): void {
  if (!(error instanceof LdapError)) throw error;
}

export class ConfigLink {
  private connection: Connection;

  constructor(
    private readonly server: BoundServer,
    private readonly journal: Pick<Journal, 'signal' | 'progress'> = {},
  ) {
    this.connection = server.connection;
  }

  get isOpen(): boolean {
    return this.connection.isOpen;
  }

  /** The connection's own time-out limits each wait. A stop cuts it short, and the connection with it. */
  private bounded<T>(work: Promise<T>): Promise<T> {
    const { signal } = this.journal;
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const giveUp = (): void => {
        reject(connectionLost('The server did not answer before the run was stopped.'));
        this.connection.close();
      };
      const hurry = (): void => void (timer = setTimeout(giveUp, GRACE_MS));
      if (signal?.aborted) hurry();
      else signal?.addEventListener('abort', hurry);
      void work.then(resolve, reject).finally(() => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', hurry);
      });
    });
  }

  private open(): Promise<Connection> {
    const opening = Connection.open(this.connection.endpoint, this.server.bind);
    return this.bounded(opening).catch((error: unknown) => {
      opening.then((late) => late.close()).catch(() => undefined);
      throw error;
    });
  }

  async reconnect(): Promise<void> {
    this.connection = await this.open();
  }

  /** Closes what it opened itself. */
  close(): void {
    if (this.connection !== this.server.connection) this.connection.close();
  }

  read(): Promise<ServerConfig> {
    return this.bounded(readServerConfig(this.connection));
  }

  /** Undefined where it cannot be read. */
  async readEntry(dn: string, attributes: readonly string[]): Promise<ServerEntry | undefined> {
    const entry = await this.bounded(this.connection.read(dn, attributes)).catch(unlessUnreadable);
    return entry && toEntry(entry);
  }

  /** Reads cn=config through a new connection, as the next user would. */
  async readAfresh(): Promise<ServerConfig> {
    const fresh = await this.open();
    return this.bounded(readServerConfig(fresh)).finally(() => fresh.close());
  }

  observe(config: ServerConfig): Promise<Behaviour> {
    return this.bounded(observe(this.connection.endpoint, this.server.bind, config));
  }

  /** Only cn=Monitor tells when a reindex is over. `running`: the run was told to stop meanwhile. */
  async awaitReindex(): Promise<'over' | 'unseen' | 'running'> {
    for (let isFirst = true; ; isFirst = false) {
      const lists = [];
      for (const name of ['Tasklist', 'Runqueue'])
        lists.push(
          await this.bounded(monitorValues(this.connection, `cn=${name},cn=Threads`, 'monitoredInfo')),
        );
      if (!lists.flat().some((task) => task?.includes('online_index')))
        return lists.includes(undefined) ? 'unseen' : 'over';
      if (this.journal.signal?.aborted) return 'running';
      if (isFirst) this.journal.progress?.('Waiting for slapd to finish reindexing.');
      await sleep(POLL_MS);
    }
  }

  /** A write during a reindex would freeze every client. */
  async awaitTurn(): Promise<void> {
    if ((await this.awaitReindex()) === 'running') throw new StillReindexing();
  }

  async write(write: Write): Promise<void> {
    await this.bounded(this.connection.write(toChange(write)));
  }

  /** A write, with the detour that switching TLS off needs. */
  async send(write: Write): Promise<void> {
    try {
      await this.write(write);
    } catch (error) {
      const detour =
        isUnwilling(error) && changesTls(write) && detourWithoutCertificates(await this.read(), write);
      if (!detour) throw error;
      const [before, itself, after] = detour;
      await this.write(before).catch(unlessRefusal);
      await this.write(itself).finally(() => this.write(after).catch(unlessRefusal));
    }
  }
}
