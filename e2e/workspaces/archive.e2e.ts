import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { createWorkspace, json, saveRevision, savedBytes } from '../support/api';
import { chooseFiles, textFile } from '../support/editor';
import { EXAMPLE, EXAMPLE_CONF, EXAMPLE_LDIF } from '../support/example';
import { expect, test } from '../support/fixtures';

const WINDOWS_TEXT = Buffer.from('# Caf\xe9\r\nsizelimit 5\r\n', 'latin1');

test('a workspace exports with its history and its dataset, and imports again', async ({
  page,
  api,
  openWorkspace,
}) => {
  const id = await openWorkspace('settings', { ...EXAMPLE, name: 'Travelling' });
  await json(
    saveRevision(
      api.editor,
      id,
      1,
      { 'slapd.conf': EXAMPLE_CONF, 'more/limits.conf': WINDOWS_TEXT },
      'Add limits',
    ),
  );
  const download = page.waitForEvent('download');
  await page.getByRole('link', { name: 'Export workspace' }).click();
  const archive = readFileSync(await (await download).path());
  expect((await api.viewer.get(`/api/v1/workspaces/${id}/export`)).status()).toBe(403);

  await page.goto('/workspaces');
  await chooseFiles(page, 'Import an export', [textFile('workspace.jsonl.gz', archive)]);
  await expect(page.getByText('Travelling is imported, with 2 revisions.')).toBeVisible();
  const { workspaces } = await json(api.admin.get('/api/v1/workspaces'));
  const copy = workspaces.find((each) => each.name === 'Travelling' && each.id !== id).id;
  const history = (of: string) => json(api.admin.get(`/api/v1/workspaces/${of}/revisions`));
  expect(await history(copy)).toEqual(await history(id));
  expect(await savedBytes(api.admin, copy, 2, 'more/limits.conf')).toEqual(WINDOWS_TEXT);
  expect(await (await api.admin.get(`/api/v1/workspaces/${copy}/dataset`)).text()).toBe(EXAMPLE_LDIF);
});

test('a damaged export is refused with the cause, and makes no workspace', async ({ api }) => {
  const packed = await (
    await api.admin.get(`/api/v1/workspaces/${await createWorkspace(api.admin, EXAMPLE)}/export`)
  ).body();
  const text = gunzipSync(packed).toString();
  const before = await json(api.admin.get('/api/v1/workspaces'));
  const cases = [
    [EXAMPLE_CONF, 'not an exported workspace'],
    [packed.subarray(0, -20), 'damaged or cut short'],
    [text.replace('{"kind":"end"}\n', ''), 'cut short'],
    [text.replace('"version":1', '"version":99'), 'A newer release'],
    [text.replace('"base64":"', '"base64":"AAAA'), 'Line 3 of the exported workspace: A file does not match'],
    [text.replaceAll('"slapd.conf"', '"../slapd.conf"'), 'not a path inside the workspace'],
    [text.replace('"dataset-part","base64":"', '"dataset-part","base64":"QUFB'), 'dataset.ldif, line 1'],
  ] as const;
  for (const [bytes, cause] of cases) {
    const answer = await api.admin.post('/api/v1/workspaces/import', { data: Buffer.from(bytes) });
    expect(await answer.json()).toMatchObject({
      error: { code: 'invalid', message: expect.stringContaining(cause) },
    });
  }
  expect(await json(api.admin.get('/api/v1/workspaces'))).toEqual(before);
});
