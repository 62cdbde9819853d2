import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import { Connection } from '../connection/connection';
import { BARE_ENVIRONMENT, errorSummary } from './program';

const START_LIMIT_MS = 60_000;
const POLL_MS = 20;
const LOG_LENGTH = 10_000;
const SOCKET = 'ldapi';

/**
 * Runs slapd until standard input closes, then removes its folder. The system closes that pipe however the
 * console ends, so not even a killed console leaves a server behind.
 */
const WATCHDOG_SCRIPT = `trap '' PIPE
exec 3<&0
"$@" & server=$!
{ read -r _ <&3; kill -9 "$server"; } & watcher=$!
wait "$server"
kill "$watcher" 2>/dev/null
rm -rf -- "$0"`;

export interface SlapdProcess {
  readonly url: string;
  /** The ldapi URL. cn=config accepts writes only over this one. */
  readonly socketUrl: string;
  /** Settles once slapd and its folder are gone. */
  readonly ended: Promise<unknown>;
  stop(): Promise<void>;
}

async function unusedPort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

async function acceptsConnections(url: string): Promise<boolean> {
  const connection = await Connection.open({ url }, { kind: 'anonymous' }).catch(() => undefined);
  connection?.close();
  return connection !== undefined;
}

/** Starts slapd on loopback from the folder's slapd.conf. The folder is removed when slapd ends. */
export async function serveFolder(program: string, folder: string): Promise<SlapdProcess> {
  const url = `ldap://127.0.0.1:${await unusedPort()}`;
  const command = [program, '-f', 'slapd.conf', '-h', `${url} ldapi://${SOCKET}`, '-d', 'none', '-s', '0'];
  const child = spawn('/bin/sh', ['-c', WATCHDOG_SCRIPT, folder, ...command], {
    cwd: folder,
    env: BARE_ENVIRONMENT,
    // In a process group of its own, since Ctrl+C would end the watchdog script before it has cleaned up.
    detached: true,
    stdio: ['pipe', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => (log = (log + chunk.toString()).slice(-LOG_LENGTH)));
  let hasEnded = false;
  const ended = Promise.allSettled([once(child, 'close')]).then(() => (hasEnded = true));
  const stop = async (): Promise<void> => {
    child.stdin.destroy();
    await ended;
  };
  const deadline = Date.now() + START_LIMIT_MS;
  // Until slapd logs that it has started, another process may be answering on the port.
  while (!(log.includes('slapd starting') && (await acceptsConnections(url)))) {
    if (hasEnded || Date.now() > deadline) {
      await stop();
      throw new SandboxRefusal(`slapd did not start. ${errorSummary(log)}`);
    }
    await sleep(POLL_MS);
  }
  return { url, socketUrl: `ldapi://${encodeURIComponent(join(folder, SOCKET))}`, ended, stop };
}
