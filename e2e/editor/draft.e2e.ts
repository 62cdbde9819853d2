import { expectAccessible } from '../support/accessibility';
import { json, savedBytes } from '../support/api';
import {
  chooseFiles,
  editorLines,
  moveToLine,
  problems,
  replaceLine,
  save,
  textFile,
} from '../support/editor';
import { EXAMPLE } from '../support/example';
import { expect, test } from '../support/fixtures';

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const ENCODED = {
  'crlf.conf': (size: string) => Buffer.from(`# a\r\nsizelimit ${size}\r\n# b\r\n`),
  'mixed-ends.conf': (size: string) => Buffer.from(`# a\nsizelimit ${size}\r\n# b\rc\n# d`),
  'latin1.conf': (size: string) => latin1(`# gr\xf6\xdfe\r\nsizelimit ${size}\r\n`),
  'stray-byte.conf': (size: string) =>
    Buffer.concat([latin1('# f\xfcr '), Buffer.from(`Jürgen\r\nsizelimit ${size}\r\n`)]),
  'byte-order-mark.conf': (size: string) => Buffer.from(`\ufeff# größe\r\nsizelimit ${size}\r\n`),
};

test('an edit keeps the line ends and the encoding of its file', async ({ page, openWorkspace, api }) => {
  const encoded = Object.entries(ENCODED);
  const files = Object.fromEntries(encoded.map(([path, bytes]) => [path, bytes('1')]));
  const id = await openWorkspace('editor', { files });
  for (const [path] of encoded) {
    await page.getByRole('button', { name: new RegExp(`^${path}`) }).click();
    await expect(editorLines(page)).not.toContainText('timelimit');
    await moveToLine(page, 2);
    await page.keyboard.type('0\ntimelimit 5');
    await expect(editorLines(page)).toContainText('timelimit 5');
  }
  await save(page, 'Edit');
  for (const [path, bytes] of encoded)
    expect(await savedBytes(api.admin, id, 2, path), path).toEqual(bytes('10\r\ntimelimit 5'));
});

test('the draft survives a reload and a failed save, shows in a second tab, and can be discarded', async ({
  page,
  openWorkspace,
  context,
}) => {
  await openWorkspace('editor', EXAMPLE);
  const otherTab = await context.newPage();
  await otherTab.goto(page.url());
  await expect(editorLines(otherTab)).toContainText('sizelimit 100');
  await page.bringToFront();
  await replaceLine(page, 5, 'sizelimit 42');
  await expect(page.getByText('Unsaved changes')).toBeVisible();
  await expect(editorLines(otherTab)).toContainText('sizelimit 42');
  await otherTab.close();

  await context.setOffline(true);
  await page.keyboard.press('Control+s');
  await page.getByLabel('Message').fill('Lower the limit');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toContainText('The console does not answer');
  await context.setOffline(false);

  await page.reload();
  await expect(editorLines(page)).toContainText('sizelimit 42');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Discard' }).click();
  await page.getByRole('button', { name: 'Discard changes' }).click();
  await expect(editorLines(page)).toContainText('sizelimit 100');
});

test('files are added, dropped, renamed and removed, and a bad upload changes nothing', async ({
  page,
  openWorkspace,
  api,
}) => {
  const id = await openWorkspace('editor', {
    files: { 'slapd.conf': 'include /etc/ldap/limits.conf\n', 'old.conf': '' },
  });
  await expect(problems(page)).toContainText('missing-include');

  await chooseFiles(page, 'Upload files', [
    textFile('limits.conf', 'sizelimit 5\n'),
    textFile('core.dump', '\0\0\x01'),
  ]);
  await expect(page.getByRole('dialog')).toContainText('core.dump: This is not a text file');
  await page.keyboard.press('Escape');
  await expect(page.getByText('Unsaved changes')).toBeHidden();

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['sizelimit 5\n'], 'limits.conf'));
    return transfer;
  });
  await editorLines(page).dispatchEvent('drop', { dataTransfer });
  await expect(problems(page)).toContainText('None found');

  await page.getByRole('button', { name: 'Actions for limits.conf' }).click();
  await page.getByRole('menuitem', { name: 'Rename' }).click();
  await page.getByLabel('Path').fill('ldap/limits.conf');
  await page.keyboard.press('Enter');
  await expect(editorLines(page)).toContainText('sizelimit 5');
  await page.getByRole('button', { name: 'New file' }).click();
  await page.getByLabel('Path').fill('notes.conf');
  await page.keyboard.press('Enter');
  await expect(page.getByText('Not included')).toBeVisible();
  await page.getByRole('button', { name: 'Actions for old.conf' }).click();
  await page.getByRole('menuitem', { name: 'Remove' }).click();
  await page.getByRole('button', { name: 'Remove file' }).click();
  await save(page, 'Sort the files');
  const { files } = await json(api.admin.get(`/api/v1/workspaces/${id}/revisions/2`));
  expect(files.map(({ path }) => path)).toEqual(['ldap/limits.conf', 'notes.conf', 'slapd.conf']);
});
