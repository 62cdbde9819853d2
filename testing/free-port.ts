// A port is unguarded until a server listens on it, and again while that server restarts. So each test process
// has a block of ports for itself, which it claims by listening on the first.
import { once } from 'node:events';
import { type Server, createServer } from 'node:net';

/** Above 10080, which browsers refuse to open. */
const FIRST_PORT = 11_000;
/** Below the range that the system gives to clients, since a client could take such a port too. */
const LAST_PORT = 32_000;
const BLOCK_SIZE = 250;

async function listenIfFree(port: number): Promise<Server | undefined> {
  const server = createServer().listen(port, '127.0.0.1').unref();
  try {
    await once(server, 'listening');
    return server;
  } catch {
    return undefined;
  }
}

async function claimBlock(): Promise<number> {
  for (let first = FIRST_PORT; first < LAST_PORT; first += BLOCK_SIZE)
    if (await listenIfFree(first)) return first;
  throw new Error('Every block of test ports is taken.');
}

/** Gives the free ports of one block in turn. */
export function portSource(): () => Promise<number> {
  let block: Promise<number> | undefined;
  let turn = 0;
  return async () => {
    const first = await (block ??= claimBlock());
    for (let tries = 1; tries < BLOCK_SIZE; tries++) {
      const port = first + 1 + (turn++ % (BLOCK_SIZE - 1));
      const server = await listenIfFree(port);
      if (!server) continue;
      await once(server.close(), 'close');
      return port;
    }
    throw new Error(`No port after ${first} is free.`);
  };
}

export const freePort = portSource();
