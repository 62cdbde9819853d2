import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import { Connection } from '../connection/connection';
import { BARE_ENVIRONMENT, complaintIn } from './program';

const START_LIMIT_MS = 60_000;
const POLL_MS = 20;
const LOG_LENGTH = 10_000;
const SOCKET = 'ldapi';

/**
 * Runs slapd until standard input closes, then removes its folder. The system closes that pipe however the
 * console ends, so not even a killed console leaves a server behind.
 */
const GUARDIAN = `trap '' PIPE
exec 3<&0
"$@" & server=$!
{ read -r _ <&3; kill -9 "$server"; } & watcher=$!
wait "$server"
kill "$watcher" 2>/dev/null
rm -rf -- "$0"`;

export interface SlapdProcess {
  readonly url: string;
  /** The only way on which cn=config takes writes. */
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

async function answers(url: string): Promise<boolean> {
  const connection = await Connection.open({ url }, { kind: 'anonymous' }).catch(() => undefined);
  connection?.close();
  return connection !== undefined;
}

/** Starts slapd on loopback from the folder's slapd.conf. The folder ends with it. */
export async function serveFolder(program: string, folder: string): Promise<SlapdProcess> {
  const url = `ldap://127.0.0.1:${await unusedPort()}`;
  const command = [program, '-f', 'slapd.conf', '-h', `${url} ldapi://${SOCKET}`, '-d', 'none', '-s', '0'];
  const child = spawn('/bin/sh', ['-c', GUARDIAN, folder, ...command], {
    cwd: folder,
    env: BARE_ENVIRONMENT,
    // Out of the terminal's reach: Ctrl+C would end the guardian before it has cleaned up.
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
  // Until slapd says so, the port may be somebody else's.
  while (!(log.includes('slapd starting') && (await answers(url)))) {
    if (hasEnded || Date.now() > deadline) {
      await stop();
      throw new SandboxRefusal(`slapd did not start. ${complaintIn(log)}`);
    }
    await sleep(POLL_MS);
  }
  return { url, socketUrl: `ldapi://${encodeURIComponent(join(folder, SOCKET))}`, ended, stop };
}
