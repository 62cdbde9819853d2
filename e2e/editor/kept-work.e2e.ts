import type { Page } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { PASSWORD, createWorkspace, json, saveRevision, savedBytes, signedIn } from '../support/api';
import { editorLines, goTo, moveToLine, replaceLine, save } from '../support/editor';
import { expect, test } from '../support/fixtures';

const conf = (size: number, time: number) => ({
  'slapd.conf': `sizelimit ${size}\n\ntimelimit ${time}\n\ndatabase config\nrootpw secret\n`,
});

/** Makes the page ask the server again, as it does every 15 seconds. */
const poll = (page: Page) => page.evaluate(() => window.dispatchEvent(new Event('visibilitychange')));

async function downloaded(page: Page, button: string) {
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: button }).click();
  return readFileSync(await (await download).path(), 'utf8');
}

/** The server gets the next such request and carries it out, but the page gets no answer. */
const loseAnswer = (page: Page, url: RegExp) =>
  page.route(url, async (route) => {
    if (route.request().method() !== 'POST') return route.continue();
    await route.fetch();
    await route.abort();
    await page.unroute(url);
  });

test('a change of role never mixes masked text into a draft, and loses no edit', async ({
  page,
  api,
  server,
}) => {
  const data = { username: 'demoted', role: 'editor', password: PASSWORD };
  const account = await json(api.admin.post('/api/v1/accounts', { data }));
  await page.context().addCookies((await (await signedIn(server, 'demoted')).storageState()).cookies);
  const setRole = (role: string) =>
    json(api.admin.patch(`/api/v1/accounts/${account.id}`, { data: { role } }));
  const id = await createWorkspace(api.admin, { files: conf(1, 1) });
  await page.goto(`/w/${id}/editor`);
  await expect(editorLines(page)).toContainText('rootpw secret');

  await setRole('viewer');
  await json(saveRevision(api.editor, id, 1, conf(1, 2)));
  await poll(page);
  await expect(editorLines(page)).toContainText('timelimit 2');
  await replaceLine(page, 1, 'sizelimit 33');
  await setRole('editor');
  await poll(page);
  await expect(editorLines(page)).toContainText('rootpw secret');
  expect(await downloaded(page, 'Download draft')).toContain('sizelimit 33');
  await page.getByRole('button', { name: 'Discard draft' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Discard draft' }).click();

  await replaceLine(page, 1, 'sizelimit 44');
  await setRole('viewer');
  await poll(page);
  await expect(page.getByText('Your unsaved changes from when you were an editor')).toBeVisible();
  await setRole('editor');
  await poll(page);
  await expect(editorLines(page)).toContainText('sizelimit 44');
  await save(page, 'Mine');
  expect(String(await savedBytes(api.admin, id, 3))).toBe(conf(44, 2)['slapd.conf']);
});

test('a draft that an earlier release began from masked text gets its secrets back', async ({
  page,
  api,
}) => {
  const id = await createWorkspace(api.admin, { files: conf(1, 1) });
  const { account } = await json(api.admin.get('/api/v1/session'));
  const base = await json(api.viewer.get(`/api/v1/workspaces/${id}/revisions/1`));
  const files = base.files.map((file) => ({
    ...file,
    text: file.text.replace('sizelimit 1', 'sizelimit 7'),
  }));
  await page.goto('/api/health');
  await page.evaluate(
    ([key, state]) =>
      new Promise((resolve) => {
        const opening = indexedDB.open('keyval-store');
        opening.onupgradeneeded = () => opening.result.createObjectStore('keyval').put(state, key);
        opening.onsuccess = resolve;
      }),
    [`draft/${account.id}/${id}/whole`, { base, draft: { ...base, files }, isDirty: true }],
  );
  await page.goto(`/w/${id}/editor`);
  await expect(editorLines(page)).toContainText(/sizelimit\s7.*rootpw\ssecret/);
});

test("a colleague's work and the draft both survive", async ({ page, api, openWorkspace }) => {
  const files = (name: string, time: number) => ({
    'slapd.conf': `include /etc/${name}\n\ntimelimit ${time}\n`,
    [name]: 'sizelimit 1\n',
  });
  const id = await openWorkspace('editor?file=acl.conf', { files: files('acl.conf', 1) });

  await test.step('Merge both follows a rename', async () => {
    await replaceLine(page, 1, 'sizelimit 7');
    await json(saveRevision(api.editor, id, 1, files('rules.conf', 2)));
    await poll(page);
    await expect(page.getByText('Revision 2 is newer')).toBeVisible();
    await page.keyboard.press('Control+s');
    await page.getByRole('button', { name: 'Merge both' }).click();
    await expect(page.getByLabel('Message')).toBeVisible();
    await page.keyboard.press('Escape');
    await expect(page.getByRole('button', { name: 'Actions for acl.conf' })).toBeHidden();
  });

  await test.step('Ctrl+Z does not take their save out, and a rename takes the include along', async () => {
    await moveToLine(page, 1);
    await page.keyboard.press('Control+z');
    await page.getByRole('button', { name: 'Actions for rules.conf' }).click();
    await page.getByRole('menuitem', { name: 'Rename' }).click();
    await page.getByLabel('Path').fill('all.conf');
    await page.keyboard.press('Enter');
    await save(page, 'Mine');
    expect(String(await savedBytes(api.admin, id, 3))).toBe(files('all.conf', 2)['slapd.conf']);
    expect(String(await savedBytes(api.admin, id, 3, 'all.conf'))).toBe('sizelimit 7\n');
  });

  await test.step('a deleted workspace gives the draft back, now and later', async () => {
    await replaceLine(page, 1, 'sizelimit 8');
    await json(api.admin.delete(`/api/v1/workspaces/${id}`));
    await poll(page);
    await expect(page.getByRole('heading', { name: 'This workspace does not exist' })).toBeVisible();
    expect(await downloaded(page, 'Download draft')).toContain('all.conf');
    await page.goto('/workspaces');
    await page.getByRole('button', { name: 'Make a workspace' }).click();
    await page.getByRole('button', { name: 'all.conf', exact: true }).click();
    await expect(editorLines(page)).toContainText('sizelimit 8');
  });
});

test('what is sent twice, or whose answer is lost, is made once', async ({ page, api }) => {
  const headOf = async () => {
    const { workspaces } = await json(api.admin.get('/api/v1/workspaces'));
    return workspaces.filter(({ name }) => name === 'Only once').map(({ head }) => head.number);
  };
  await page.goto('/workspaces/new');
  await page.getByText('Paste', { exact: true }).click();
  await page.getByLabel('A slapd.conf, or').fill('sizelimit 1\n');
  await page.getByLabel('Name').fill('Only once');
  const create = page.getByRole('button', { name: 'Create workspace' });
  await loseAnswer(page, /v1\/workspaces$/);
  await create.click();
  await expect(page.getByText('The console does not answer')).toBeVisible();
  await create.evaluate((button: HTMLElement) => [button.click(), button.click()]);
  await replaceLine(page, 1, 'sizelimit 2');
  expect(await headOf()).toEqual([1]);

  await loseAnswer(page, /revisions$/);
  await save(page, 'Raise it');
  await expect(page.getByText('Saved revision 2.')).toBeVisible();

  await goTo(page, 'History');
  await page.getByRole('button', { name: /Import slapd.conf/ }).click();
  await page.getByRole('button', { name: 'Restore revision 1' }).click();
  await loseAnswer(page, /restore$/);
  await page.getByRole('button', { name: 'Restore', exact: true }).click();
  await expect(page.getByText('The console does not answer')).toBeVisible();
  await page.getByRole('button', { name: 'Restore', exact: true }).click();
  await expect(page.getByText('Restored revision 1 as revision 3.')).toBeVisible();
  expect(await headOf()).toEqual([3]);
});
