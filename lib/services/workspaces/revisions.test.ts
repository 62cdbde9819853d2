import { expect, test } from 'vitest';
import { openConsole, snapshotOf } from '@/testing/console';
import { exportWorkspace, importWorkspace } from './archives';
import { appendRevision, getRevision, restoreRevision, saveRevision } from './revisions';
import { createWorkspace, listWorkspaces } from './workspaces';

const DATABASE = 'database mdb\nsuffix dc=a\nrootdn cn=admin,dc=a\nrootpw ';

async function open(text: string) {
  const admin = await openConsole();
  const { id } = await createWorkspace(admin, { name: 'Test', ...snapshotOf({ 'slapd.conf': text }) });
  const save = (baseRevision: number, snapshot) =>
    saveRevision(admin, id, { ...snapshot, baseRevision, message: 'Edit' });
  /** As a release that did not check could. */
  const store = (baseRevision: number, text: string) =>
    appendRevision(admin.context.db, admin, {
      workspaceId: id,
      baseRevision,
      origin: 'saved',
      message: 'Earlier',
      snapshot: snapshotOf({ 'slapd.conf': text }),
    });
  return { admin, id, save, store };
}

test('masked text is refused in a save, a new workspace, an archive and a restore', async () => {
  const { admin, id, save, store } = await open(`${DATABASE}secret\n`);
  const masked = await getRevision({ ...admin, account: { ...admin.account, role: 'viewer' } }, id, 1);
  const refusal = /^slapd\.conf, line \d: this is masked text/;
  await expect(save(1, masked)).rejects.toThrow(refusal);
  await expect(createWorkspace(admin, { ...masked, name: 'Copy' })).rejects.toThrow(refusal);

  const exportAndImport = async () =>
    importWorkspace(
      admin,
      new Uint8Array(await new Response(await exportWorkspace(admin, id)).arrayBuffer()),
    );
  await store(1, `${DATABASE}********\n`);
  await expect(exportAndImport()).rejects.toThrow(refusal);
  await restoreRevision(admin, id, 1, { baseRevision: 2 });
  await expect(restoreRevision(admin, id, 2, { baseRevision: 3 })).rejects.toThrow(refusal);
  expect(await listWorkspaces(admin)).toMatchObject([{ head: { number: 3 } }]);
  expect(await exportAndImport()).toMatchObject({ head: { number: 3 } });
});

test('stars that are stored already block no save, but one more such line does', async () => {
  const { save, store } = await open('');
  const stored = `# ********\n${DATABASE}********\n`;
  await store(1, stored);
  expect(await save(2, snapshotOf({ 'renamed.conf': `sizelimit 5\n${stored}` }))).toMatchObject({
    number: 3,
  });
  await expect(save(3, snapshotOf({ 'renamed.conf': stored + stored }))).rejects.toThrow('line 10');
});
