import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createLocks } from './lock';

test('a lock has one holder at a time, and does not hinder another', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'locks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [tryLock, tryElsewhere] = [createLocks(folder), createLocks(folder)];
  const unlock = await tryLock('a');
  expect([await tryLock('a'), await tryElsewhere('a')]).toEqual([undefined, undefined]);
  (await tryLock('b'))!();
  unlock!();
  (await tryElsewhere('a'))!();
  (await tryLock('a'))!();
});
