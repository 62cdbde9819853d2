import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './free-port';
import { type ProcessResult, run, runOrThrow } from './process';
import { MODULE_DIR, RELEASE, SCHEMA_DIR, TOOL_PATH } from './release';

export { MODULE_DIR, RELEASE, SCHEMA_DIR };

/** The opening lines of a slapd.conf that loads these schemas and modules of the release under test. */
export function configPreamble(
  schemas: readonly string[] = ['core', 'cosine', 'inetorgperson', 'nis'],
  modules: readonly string[] = ['back_mdb'],
): string {
  return [
    ...schemas.map((name) => `include ${SCHEMA_DIR}/${name}.schema`),
    `modulepath ${MODULE_DIR}`,
    ...modules.map((name) => `moduleload ${name}`),
    '',
  ].join('\n');
}

/** Debian's 2.4 has the monitor as a module. */
export const MONITOR_MODULES = RELEASE === '2.4' ? ['back_monitor'] : [];

export interface RunningSlapd {
  /** `ldap://127.0.0.1:PORT` */
  readonly url: string;
  readonly port: number;
  readonly ldapiUrl: string;
  readonly socketPath: string;
  /** What it has written to standard error. */
  log(): string;
  stop(): Promise<void>;
  /** Suspends slapd, so that it answers nothing. Call the returned function to resume it. */
  freeze(): Promise<() => void>;
}

/** A temporary folder in which real slapd and its tools work. */
export class SlapdFolder {
  readonly path = mkdtempSync(join(tmpdir(), 'slapd-'));
  readonly configPath = join(this.path, 'slapd.conf');

  /** Writes a file and returns its full path. */
  write(name: string, content: string | Uint8Array): string {
    const path = join(this.path, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  }

  /** Makes a folder, for a database's `directory` say, and returns its full path. */
  directory(name: string): string {
    const path = join(this.path, name);
    mkdirSync(path, { recursive: true });
    return path;
  }

  writeConfig(content: string | Uint8Array): string {
    return this.write('slapd.conf', content);
  }

  /** Runs slaptest, slapacl, slapdn or the like on the folder's slapd.conf. */
  tool(name: string, args: readonly string[] = []): Promise<ProcessResult> {
    return run(name, ['-f', this.configPath, ...args], { cwd: this.path });
  }

  /** Loads entries with slapadd, into the database of `suffix` or else the first. */
  async load(ldif: string, suffix?: string): Promise<void> {
    const database = suffix === undefined ? [] : ['-b', suffix];
    await runOrThrow('slapadd', ['-q', '-f', this.configPath, ...database], { input: ldif, cwd: this.path });
  }

  /** Starts slapd on a free loopback port and a socket in the folder, and waits until it answers. */
  async start(
    configArgs: readonly string[] = ['-f', this.configPath],
    samePort?: number,
    moreUrls: readonly string[] = [],
  ): Promise<RunningSlapd> {
    const port = samePort ?? (await freePort());
    const url = `ldap://127.0.0.1:${port}`;
    const socketPath = join(this.path, 'ldapi');
    const ldapiUrl = `ldapi://${encodeURIComponent(socketPath)}`;
    const child = spawn(
      'slapd',
      [...configArgs, '-h', [...moreUrls, url, ldapiUrl].join(' '), '-d', 'none'],
      {
        cwd: this.path,
        env: { ...process.env, PATH: TOOL_PATH },
        stdio: ['ignore', 'ignore', 'pipe'],
      },
    );
    let log = '';
    child.stderr.on('data', (chunk: Buffer) => (log += chunk.toString()));
    child.on('exit', (_status, signal) => (log += signal ?? ''));
    const closed = once(child, 'close');
    const stop = async (): Promise<void> => {
      child.kill();
      // A slapd that is stuck or suspended must not hang the tests.
      const timer = setTimeout(() => child.kill('SIGKILL'), 60_000);
      await closed;
      clearTimeout(timer);
    };
    const deadline = Date.now() + 60_000;
    // The socket is the last listener to open, and no other program can have taken it.
    while (!(await accepts(socketPath))) {
      if (child.exitCode !== null || child.signalCode !== null || Date.now() > deadline) {
        await stop();
        throw new Error(`slapd did not start: ${log}`);
      }
      await sleep(10);
    }
    const freeze = async (): Promise<() => void> => {
      child.kill('SIGSTOP');
      const tasks = `/proc/${child.pid}/task`;
      const isStopped = (task: string): boolean =>
        /\) T /.test(readFileSync(`${tasks}/${task}/stat`, 'utf8'));
      while (!readdirSync(tasks).every(isStopped)) await sleep(1);
      return () => void child.kill('SIGCONT');
    };
    return { url, port, ldapiUrl, socketPath, log: () => log, stop, freeze };
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}

export async function withSlapdFolder<T>(use: (folder: SlapdFolder) => Promise<T>): Promise<T> {
  const folder = new SlapdFolder();
  try {
    return await use(folder);
  } finally {
    folder.remove();
  }
}

function accepts(socketPath: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(socketPath);
    socket.once('error', () => resolve(false));
    socket.once('connect', () => {
      socket.destroy();
      resolve(true);
    });
  });
}
