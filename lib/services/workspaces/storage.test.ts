import { createClient } from '@libsql/client';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync, readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isStorageFull } from '@/lib/store/storage-full';
import { STORE_FILE } from '@/lib/store/store';
import { runCli } from '@/testing/cli';
import { openConsole, snapshotOf } from '@/testing/console';
import { exportWorkspace, importWorkspace } from './archives';
import { uploadDataset } from './datasets';
import { saveRevision } from './revisions';
import { reclaimSpace } from './staging';
import { createWorkspace, deleteWorkspace, listWorkspaces, readWorkspace } from './workspaces';

const MB = 1 << 20;

const create = async (caller) =>
  (await createWorkspace(caller, { name: 'Test', ...snapshotOf({ 'slapd.conf': '' }) })).id;

async function save(caller, id: string, size = 10) {
  const { head } = await readWorkspace(caller.context.db, id);
  const snapshot = snapshotOf({ 'slapd.conf': `# ${id} ${head.number}`.padEnd(size) });
  return saveRevision(caller, id, { ...snapshot, baseRevision: head.number, message: 'Edit' });
}

describe('beside another process', () => {
  test('commands get their turn while saves never pause, and no save fails', async () => {
    const admin = await openConsole();
    const ids = [await create(admin), await create(admin)];
    let isDone = false;
    const saving = ids.map(async (id) => {
      for (; !isDone; await letOthersRun()) await save(admin, id);
    });
    const addAndRevoke = async (name: string) => {
      const run = (...args) => runCli(['admin', ...args, '--data-dir', admin.context.dataDir]);
      return [await run('add-token', name, '--role', 'viewer'), await run('revoke-token', name)];
    };
    const commands = Promise.all(['a', 'b'].map(addAndRevoke)).finally(() => (isDone = true));
    const [results] = await Promise.all([commands, ...saving]);
    expect(results.flat()).toMatchObject(Array(4).fill({ status: 0 }));
  });

  test('writes wait for a lock that is held, in a transaction or not, and reads go on', async () => {
    const admin = await openConsole();
    const { db, dataDir } = admin.context;
    const id = await create(admin);
    const other = await createClient({ url: `file:${join(dataDir, STORE_FILE)}` }).transaction('write');
    const writes = Promise.all([save(admin, id), db.workspace.updateMany({ data: { name: 'Later' } })]);
    for (let count = 0; count < 20; count++, await letOthersRun())
      expect(await listWorkspaces(admin)).toMatchObject([{ name: 'Test' }]);
    await other.commit();
    await writes;
    expect(await listWorkspaces(admin)).toMatchObject([{ name: 'Later', head: { number: 2 } }]);
  });
});

test('saves and locks leave no descriptors open', async () => {
  const admin = await openConsole();
  const { dataDir, tryLock } = admin.context;
  const countOpen = () =>
    readdirSync('/proc/self/fd').filter((descriptor) => {
      const link = `/proc/self/fd/${descriptor}`;
      return statSync(link, { throwIfNoEntry: false }) && readlinkSync(link).startsWith(dataDir);
    }).length;
  const id = await create(admin);
  const saveAndLock = async () => {
    await save(admin, id);
    (await tryLock('a'))!();
  };
  await saveAndLock();
  const before = countOpen();
  for (let count = 0; count < 10; count++) await saveAndLock();
  expect(countOpen()).toBeLessThanOrEqual(before);
});

describe('on a full disk', () => {
  /** A limit on the size of this process's files fails a write as a full disk does. */
  function limitFilesTo(bytes: number) {
    const limit = (size) => void execFileSync('prlimit', [`--pid=${process.pid}`, `--fsize=${size}:`]);
    limit(bytes);
    onTestFinished(() => limit('unlimited'));
  }
  const photo = randomBytes(3 * MB).toString('base64');
  const LARGE = Buffer.from(`dn: dc=a\nobjectClass: top\njpegPhoto:: ${photo}\n`);
  const leftovers = async ({ context: { db } }) => ({
    datasets: await db.dataset.count({ where: { workspaceId: null } }),
    blobs: await db.blob.count({ where: { files: { none: {} } } }),
  });

  test('an upload or an import that does not fit leaves nothing, and saves go on', async () => {
    const source = await openConsole();
    const sourceId = await create(source);
    await save(source, sourceId);
    await uploadDataset(source, sourceId, 'large.ldif', LARGE);
    const archive = await new Response(await exportWorkspace(source, sourceId)).arrayBuffer();

    const admin = await openConsole();
    const id = await create(admin);
    limitFilesTo(3 * MB);
    await expect(uploadDataset(admin, id, 'large.ldif', LARGE)).rejects.toSatisfy(isStorageFull);
    expect(await leftovers(admin)).toEqual({ datasets: 0, blobs: 0 });
    await expect(importWorkspace(admin, new Uint8Array(archive))).rejects.toSatisfy(isStorageFull);
    expect(await leftovers(admin)).toEqual({ datasets: 0, blobs: 0 });
    for (let count = 0; count < 10; count++) await save(admin, id, MB / 10);
    expect(await listWorkspaces(admin)).toMatchObject([{ id, head: { number: 11 } }]);
  });

  test('a workspace can be deleted once no save fits, and that makes room', async () => {
    const admin = await openConsole();
    const [id, filler] = [await create(admin), await create(admin)];
    limitFilesTo(2 * MB);
    for (let size = MB / 2; size >= 512; size /= 4) {
      const fill = async () => {
        for (;;) await save(admin, filler, size);
      };
      await expect(fill()).rejects.toSatisfy(isStorageFull);
    }
    await deleteWorkspace(admin, filler);
    expect(await save(admin, id, MB / 2)).toMatchObject({ number: 2 });
  });

  test('what a killed upload left is removed, and its space goes back to the disk', async () => {
    const admin = await openConsole();
    const { db, dataDir } = admin.context;
    const chunks = { create: { copy: 'original', position: 0, bytes: new Uint8Array(LARGE) } };
    await db.dataset.create({
      data: { id: 'a', name: 'a', size: 1, entryCount: 1, uploadedBy: 'a', chunks },
    });
    await db.blob.create({ data: { hash: 'a', bytes: new Uint8Array(1) } });
    await reclaimSpace(admin.context);
    expect(await leftovers(admin)).toEqual({ datasets: 0, blobs: 0 });
    expect(statSync(join(dataDir, STORE_FILE)).size).toBeLessThan(MB);
  });
});
