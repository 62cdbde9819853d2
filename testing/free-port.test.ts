import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { portSource } from './free-port';

async function manyPorts(next: () => Promise<number>) {
  const ports = new Set<number>();
  for (let count = 0; count < 600; count++) ports.add(await next());
  return ports;
}

test('two sources never give the same port, even one that nobody listens on yet', async () => {
  const [mine, theirs] = await Promise.all([manyPorts(portSource()), manyPorts(portSource())]);
  expect([...mine].filter((port) => theirs.has(port))).toEqual([]);
});

test('a port in use is passed over', async () => {
  const next = portSource();
  const taken = await next();
  const server = createServer().listen(taken, '127.0.0.1');
  await once(server, 'listening');
  const ports = await manyPorts(next);
  server.close();
  expect(ports).not.toContain(taken);
});
