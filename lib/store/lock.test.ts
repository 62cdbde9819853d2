import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tryLock } from './lock';

test('a lock has one holder at a time, and does not hinder another', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'locks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const unlock = await tryLock(folder, 'a');
  expect(await tryLock(folder, 'a')).toBeUndefined();
  (await tryLock(folder, 'b'))!();
  unlock!();
  (await tryLock(folder, 'a'))!();
});
