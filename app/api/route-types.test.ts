import { readFileSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';

test('the list of route types has every route, each under its own path', () => {
  const source = readFileSync(new URL('route-types.ts', import.meta.url), 'utf8');
  const listed = [...source.matchAll(/^ +('.*': .*);$/gm)].map(([, line]) => line);
  const onDisk = readdirSync(new URL('v1', import.meta.url), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('/route.ts'))
    .map((file) => file.replace(/\/route\.ts$/, ''))
    .map((folder) => `'/${folder.replace(/\[(\w+)\]/g, '{$1}')}': typeof import('./v1/${folder}/route')`);
  expect(listed.sort()).toEqual(onDisk.sort());
});
