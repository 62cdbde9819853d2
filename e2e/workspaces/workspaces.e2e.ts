import { unzipSync } from 'fflate';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runOrThrow } from '../../testing/process';
import { configPreamble, withSlapdFolder } from '../../testing/slapd';
import { expectAccessible } from '../support/accessibility';
import { json, saveRevision, setUpAccounts } from '../support/api';
import { chooseFiles, editorLines, goTo, problems, textFile } from '../support/editor';
import { EXAMPLE, EXAMPLE_CONF, EXAMPLE_LDIF } from '../support/example';
import { expect, test } from '../support/fixtures';

const BINARY = Buffer.from('line one\n\0\x01\x02\x03\x04', 'latin1');

test('uploaded files download as the same bytes, and a binary one is left out', async ({ page }) => {
  const files = {
    'acl.conf': Buffer.from('# Zugriff f\xfcr alle\r\naccess to * by * read\n', 'latin1'),
    'slapd.conf': Buffer.from(`\ufeff${EXAMPLE_CONF}include /etc/ldap/acl.conf`),
    'wide.conf': Buffer.from('\ufeff# saved by Notepad\r\n', 'utf16le'),
  };
  await page.goto('/workspaces/new');
  await chooseFiles(
    page,
    'Choose files',
    Object.entries({ ...files, 'data.mdb': BINARY }).map(([name, bytes]) => textFile(name, bytes)),
  );
  await expect(page.getByText('Left out: data.mdb: This is not a text file: line 2')).toBeVisible();
  await expect(page.getByRole('listitem').filter({ hasText: 'Main file' })).toContainText('slapd.conf');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Create workspace' }).click();

  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Download' }).click();
  const unzipped = Object.entries(unzipSync(readFileSync(await (await download).path())));
  expect(Object.fromEntries(unzipped.map(([path, bytes]) => [path, Buffer.from(bytes)]))).toEqual(files);
});

test('a slapd.d folder that slapd wrote opens, with diagnostics on its own lines', ({ page }) =>
  withSlapdFolder(async (folder) => {
    folder.writeConfig(
      `${configPreamble(['core'])}database ldif\nsuffix dc=a\ndirectory ${folder.directory('db')}\naccess to attrs=cn by * read\n`,
    );
    const slapdD = folder.directory('slapd.d');
    await runOrThrow('slaptest', ['-f', folder.configPath, '-F', slapdD]);
    const database = join(slapdD, 'cn=config', 'olcDatabase={1}ldif.ldif');
    writeFileSync(database, readFileSync(database, 'utf8').replace('attrs=cn', 'attrs=cnn'));

    await page.goto('/workspaces/new');
    await chooseFiles(page, 'Choose a folder', slapdD);
    await expect(page.getByRole('listitem').filter({ hasText: 'Main file' })).toContainText('cn=config.ldif');
    await page.getByRole('button', { name: 'Create workspace' }).click();
    await problems(page)
      .getByRole('button', { name: /olcDatabase=\{1\}ldif\.ldif:\d+ unknown-attribute/ })
      .click();
    await expect(editorLines(page)).toContainText('attrs=cnn');
  }));

test('an empty Paste keeps the files that were chosen', async ({ page, api }) => {
  await page.goto('/workspaces/new');
  await page
    .locator('input[type=file]:not([webkitdirectory])')
    .first()
    .setInputFiles([
      { name: 'slapd.conf', mimeType: 'text/plain', buffer: Buffer.from(EXAMPLE_CONF) },
      {
        name: 'data.ldif',
        mimeType: 'text/plain',
        buffer: Buffer.from('dn: dc=example,dc=org\nobjectClass: domain\n'),
      },
    ]);
  await expect(page.getByText('data.ldif')).toBeVisible();
  await page.getByRole('radio', { name: 'Paste' }).click();
  await page.getByRole('button', { name: 'Create workspace' }).click();
  await expect(editorLines(page)).toContainText('dc=example,dc=org');
  const workspace = await api.admin.get(`/api/v1/workspaces/${page.url().split('/')[4]}`);
  expect((await workspace.json()).dataset).toMatchObject({ name: 'data.ldif' });
});

test('pasted text becomes a workspace, which is renamed, found in the palette and deleted', async ({
  page,
}) => {
  await page.goto('/workspaces/new');
  await page.getByRole('radio', { name: 'Paste' }).click();
  await page.getByLabel('A slapd.conf').fill(EXAMPLE_CONF);
  await page.getByRole('button', { name: 'Create workspace' }).click();
  await expect(editorLines(page)).toContainText('dc=example,dc=org');

  await goTo(page, 'Settings');
  await page.getByLabel('Name').fill('<b>Staging</b>');
  await page.getByRole('button', { name: 'Rename' }).click();
  await expect(page.getByTitle('Switch workspace')).toHaveText('<b>Staging</b>');
  await expectAccessible(page);
  await goTo(page, 'Workspaces');
  await expect(page.getByRole('link', { name: '<b>Staging</b>' })).toBeVisible();
  await expectAccessible(page);

  for (const [typed, heading] of [
    ['staging', 'Editor'],
    ['settings', 'Settings'],
  ]) {
    await page.keyboard.press('Control+k');
    await page.getByRole('combobox', { name: 'Go to' }).fill(typed);
    await page.keyboard.press('Enter');
    await expect(page.getByRole('heading', { name: heading })).toBeVisible();
  }
  await page.getByRole('button', { name: 'Delete workspace' }).click();
  await page.getByRole('button', { name: 'Delete for good' }).click();
  await expect(page.getByRole('heading', { name: 'All workspaces' })).toBeVisible();
  await expect(page.getByText('<b>Staging</b>')).toBeHidden();
});

test('a bad dataset is refused with its file, line and cause, and the old one stays', async ({
  page,
  openWorkspace,
  api,
}) => {
  const id = await openWorkspace('settings', EXAMPLE);
  const bad = [
    ['broken.ldif', `${EXAMPLE_LDIF}no colon here\n`, 'broken.ldif, line 24: Expected'],
    ['photo.ldif', BINARY, 'photo.ldif: This is not a text file: line 2'],
    ['empty.ldif', '# nothing\n', 'empty.ldif holds no entries'],
  ] as const;
  for (const [name, content, message] of bad) {
    await chooseFiles(page, 'Replace dataset', [textFile(name, content)]);
    await expect(page.getByRole('dialog')).toContainText(message);
    await page.keyboard.press('Escape');
  }
  expect(await (await api.admin.get(`/api/v1/workspaces/${id}/dataset`)).text()).toBe(EXAMPLE_LDIF);

  await chooseFiles(page, 'Replace dataset', [textFile('one.ldif', EXAMPLE_LDIF.split('\n\n')[0])]);
  await expect(page.getByRole('region', { name: 'Dataset' })).toContainText('1 entry');
});

test('the API refuses files that a workspace cannot hold, and adds no revision', async ({
  api,
  openWorkspace,
}) => {
  const id = await openWorkspace('settings', EXAMPLE);
  const refusal = async (path: string, text: string) => {
    const data = { baseRevision: 1, message: 'Bad', mainPath: path, files: [{ path, text }] };
    const response = await api.editor.post(`/api/v1/workspaces/${id}/revisions`, { data });
    return `${response.status()} ${(await response.json()).error.message}`;
  };
  expect(await refusal('../slapd.conf', '')).toMatch(/^400 "..\/slapd.conf" is not a path inside/);
  expect(await refusal('slapd.conf', 'a\nb\0')).toMatch(/^400 slapd.conf: .*line 2/);
  expect(await refusal('slapd.conf', '#'.repeat(32_000_001))).toBe(
    '413 slapd.conf is larger than the limit of 32 MB.',
  );
  expect((await json(api.editor.get(`/api/v1/workspaces/${id}`))).head.number).toBe(1);
});

test('serve FILE opens it with its includes, and imports a change to them beneath saved edits', async ({
  ownServer,
}, testInfo) => {
  const main = testInfo.outputPath('slapd.conf');
  mkdirSync(testInfo.outputPath('conf.d'));
  writeFileSync(testInfo.outputPath('conf.d/limits.conf'), 'sizelimit 7\n');
  writeFileSync(main, 'include conf.d/limits.conf\n');
  const { admin } = await setUpAccounts(await ownServer.start(main));
  await expect.poll(() => ownServer.output).toContain('/editor');
  const id = /\/w\/(\w+)/.exec(ownServer.output)![1];
  const { files } = await json(admin.get(`/api/v1/workspaces/${id}/revisions/1`));
  expect(files.map(({ path }) => path)).toEqual(['conf.d/limits.conf', 'slapd.conf']);
  const edited = 'include conf.d/limits.conf\ntimelimit 8\n';
  await json(saveRevision(admin, id, 1, { 'slapd.conf': edited, 'conf.d/limits.conf': 'sizelimit 7\n' }));

  const originsAfterRestart = async () => {
    await ownServer.stop();
    await ownServer.start('serve', main);
    return (await json(admin.get(`/api/v1/workspaces/${id}/revisions`))).revisions.map(
      ({ origin }) => origin,
    );
  };
  expect(await originsAfterRestart()).toEqual(['saved', 'imported']);
  writeFileSync(testInfo.outputPath('conf.d/limits.conf'), 'sizelimit 9\n');
  expect(await originsAfterRestart()).toEqual(['saved', 'imported', 'saved', 'imported']);
  const merged = await json(admin.get(`/api/v1/workspaces/${id}/revisions/4`));
  expect(merged.files.map(({ text }) => text)).toEqual(['sizelimit 9\n', edited]);
});
