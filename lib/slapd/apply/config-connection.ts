// The connection over which a run reads and writes cn=config, with its time-outs and its waits for a reindex.
import { setTimeout as sleep } from 'node:timers/promises';
import { writeToChange } from '@/lib/plan/render/ldif';
import { changesTls, certificateRemovalWorkaround } from '@/lib/plan/steps/tls';
import type { Behaviour, ServerConfig, ServerEntry, Write } from '@/lib/plan/types';
import type { Connection } from '../connection/connection';
import { LdapError, connectionLost } from '../connection/errors';
import { observeBehaviour } from './behaviour';
import { monitorValues, readServerConfig, toEntry, ignoreUnreadable } from './read';
import { noteWrite, rebind } from './rebind';
import type { BoundServer, Journal } from './types';

const POLL_MS = 100;
/** How long a cancelled run still waits for each answer. */
const GRACE_MS = 2000;

/** The run was cancelled while a write was waiting for a reindex. */
export class StillReindexing extends Error {
  override readonly name = 'StillReindexing';

  constructor() {
    super('The run was stopped while slapd was reindexing, when a write would freeze all clients.');
  }
}

export function isUnwillingToPerform(error: unknown): boolean {
  return error instanceof LdapError && error.code === 53;
}

function ignoreLdapError(error: unknown): void {
  if (!(error instanceof LdapError)) throw error;
}

export class ConfigConnection {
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

  /** Waits for `work`. Once the run is cancelled, it waits only `GRACE_MS` more, and then closes the connection. */
  private cancellable<T>(work: Promise<T>): Promise<T> {
    const { signal } = this.journal;
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const giveUp = (): void => {
        reject(connectionLost('The server did not answer before the run was stopped.'));
        this.connection.close();
      };
      const startGracePeriod = (): void => void (timer = setTimeout(giveUp, GRACE_MS));
      if (signal?.aborted) startGracePeriod();
      else signal?.addEventListener('abort', startGracePeriod);
      void work.then(resolve, reject).finally(() => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', startGracePeriod);
      });
    });
  }

  private open(): Promise<Connection> {
    const opening = rebind(this.server);
    return this.cancellable(opening).catch((error: unknown) => {
      opening.then((late) => late.close()).catch(() => undefined);
      throw error;
    });
  }

  async reconnect(): Promise<void> {
    this.connection = await this.open();
  }

  /** Closes the connection if `reconnect` opened it. The caller must close the original one. */
  close(): void {
    if (this.connection !== this.server.connection) this.connection.close();
  }

  read(): Promise<ServerConfig> {
    return this.cancellable(readServerConfig(this.connection));
  }

  /** Undefined if the entry cannot be read. */
  async readEntry(dn: string, attributes: readonly string[]): Promise<ServerEntry | undefined> {
    const entry = await this.cancellable(this.connection.read(dn, attributes)).catch(ignoreUnreadable);
    return entry && toEntry(entry);
  }

  /** Reads cn=config through a new connection, as the next user would. */
  async readOnNewConnection(): Promise<ServerConfig> {
    const fresh = await this.open();
    return this.cancellable(readServerConfig(fresh)).finally(() => fresh.close());
  }

  observe(config: ServerConfig): Promise<Behaviour> {
    return this.cancellable(observeBehaviour(this.server, config));
  }

  /**
   * Waits until a reindex is over. `unseen`: cn=Monitor, which alone shows it, cannot be read. `running`: the run
   * was cancelled first.
   */
  async awaitReindex(): Promise<'over' | 'unseen' | 'running'> {
    for (let isFirst = true; ; isFirst = false) {
      const lists = [];
      for (const name of ['Tasklist', 'Runqueue'])
        lists.push(
          await this.cancellable(monitorValues(this.connection, `cn=${name},cn=Threads`, 'monitoredInfo')),
        );
      if (!lists.flat().some((task) => task?.includes('online_index')))
        return lists.includes(undefined) ? 'unseen' : 'over';
      if (this.journal.signal?.aborted) return 'running';
      if (isFirst) this.journal.progress?.('Waiting for slapd to finish reindexing.');
      await sleep(POLL_MS);
    }
  }

  /** Waits until no reindex runs, since a write during one would block every client. */
  async waitUntilWritable(): Promise<void> {
    if ((await this.awaitReindex()) === 'running') throw new StillReindexing();
  }

  async write(write: Write): Promise<void> {
    noteWrite(this.server);
    await this.cancellable(this.connection.write(writeToChange(write)));
  }

  /** Sends a write. If slapd refuses to switch TLS off, it is retried between the two extra writes that this needs. */
  async send(write: Write): Promise<void> {
    try {
      await this.write(write);
    } catch (error) {
      const detour =
        isUnwillingToPerform(error) &&
        changesTls(write) &&
        certificateRemovalWorkaround(await this.read(), write);
      if (!detour) throw error;
      const [before, itself, after] = detour;
      await this.write(before).catch(ignoreLdapError);
      await this.write(itself).finally(() => this.write(after).catch(ignoreLdapError));
    }
  }
}
