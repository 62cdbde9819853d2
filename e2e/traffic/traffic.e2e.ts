import { gzipSync } from 'node:zlib';
import type { Page } from '@playwright/test';
import { run } from '../../testing/process';
import { press, region } from '../deploy/target';
import { expectAccessible } from '../support/accessibility';
import { createWorkspace, json, savedBytes } from '../support/api';
import { chooseFiles, editorLines, goTo, replaceLine, textFile } from '../support/editor';
import { ANA } from '../support/example';
import { expect, test } from '../support/fixtures';
import { choose, field, verdict } from '../support/simulation';
import {
  COMPANY,
  MAILER,
  MAILER_CLAUSE,
  MAILER_LINE,
  NEWER_LOG,
  NOT_SLAPD,
  OLDER_LOG,
  WITH_ACCESSLOG,
} from './example-log';

const BROKEN = '3 searches for (mail=…) would find nothing';
const DENYING_CLAUSE = MAILER_CLAUSE.replace(/read$/, 'none');

const dialog = (page: Page) => page.getByRole('dialog');
const main = (page: Page) => page.getByRole('main');
const editorLine = (page: Page, text: string) =>
  editorLines(page).locator('.view-line').filter({ hasText: text });

async function uploadLogs(page: Page) {
  await chooseFiles(page, 'Choose log files', [
    textFile('slapd.log', NEWER_LOG + NOT_SLAPD),
    textFile('slapd.log.1.gz', gzipSync(OLDER_LOG)),
  ]);
  await expect(main(page)).toContainText('2 clients made 6 requests');
}

test('a log is uploaded, and an edit that breaks one of its clients is told before saving', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('traffic', COMPANY);
  await expect(main(page)).toContainText('read in your browser and stays there');
  const upload = page.waitForRequest((request) => request.method() === 'PUT');
  await uploadLogs(page);
  expect((await upload).postData() ?? '').not.toContain('ACCEPT');
  await expect(main(page)).toContainText('1 skipped and 0 incomplete');
  await expect(page.getByRole('row', { name: /cn=mailer/ })).toContainText(
    /Unprotected passwords.*10\.0\.0\.7/,
  );
  await expectAccessible(page);

  await test.step('a log without requests leaves the traffic', async () => {
    await chooseFiles(page, 'Replace log', [textFile('cron.log', NOT_SLAPD)]);
    await expect(dialog(page)).toContainText('loglevel stats');
    await press(page, 'Close');
  });

  await goTo(page, 'Editor');
  await expect(editorLine(page, 'cn=mailer')).toContainText('3 requests');
  await expect(editorLine(page, 'by self read')).toContainText('no request');
  await replaceLine(page, MAILER_LINE, DENYING_CLAUSE);
  await expect(editorLine(page, 'cn=mailer')).toContainText(/none\s+3\srequests/);
  await page.setViewportSize({ width: 800, height: 600 });
  await press(page, 'Save');
  await expect(dialog(page).getByText(BROKEN)).toBeInViewport({ ratio: 1 });
  await expect(region(page, 'Replay').getByRole('listitem', { name: 'cn=mailer' })).toContainText(
    `Line ${MAILER_LINE} decides`,
  );
  await press(page, 'Cancel');

  await goTo(page, 'Traffic');
  await choose(page, 'Replay');
  await expect(region(page, 'Replay')).toContainText(BROKEN);
  await expect(page.getByRole('link', { name: `line ${MAILER_LINE}` })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('link', { name: 'Open in Ask' }).click();
  await expect(field(page, 'Filter')).toHaveValue('(mail=ana@example.org)');
  await expect(verdict(page)).toContainText(/no entr|0 entr/i);
  await choose(page, 'Rules');
  await expect(page.getByRole('listitem', { name: 'Rule 2' })).toContainText(/no request.*3 requests/);
});

test('a client is pinned and tightened, and its search gets an index', async ({ page, openWorkspace }) => {
  await openWorkspace('traffic', COMPANY);
  await uploadLogs(page);
  await press(page, 'cn=mailer');
  await page.getByRole('button', { name: /^3 searches for/ }).click();
  await expect(page.getByRole('link', { name: 'Open in Ask' })).toHaveCount(2);
  await press(page, 'Pin this client');
  await expect(main(page)).toContainText(/Added \d+ expectations? to your draft/);

  await press(page, 'Tighten');
  await expect(region(page, 'What it loses')).toContainText('cn=mailer');
  await press(page, 'Put in draft');

  await choose(page, 'Indexes');
  await expect(region(page, 'Unused indexes')).toContainText('sn');
  await expect(page.getByRole('listitem', { name: '(mail=…)' })).toContainText('index mail eq');
  await press(page, 'Add to draft');
  await expect(main(page)).toContainText('indexes serve every logged search');

  await goTo(page, 'Editor');
  await expect(editorLines(page)).toContainText('index mail eq');
  await press(page, 'Save');
  await expect(region(page, 'Impact')).toContainText(/cn=mailer.* loses/);
  await expect(region(page, 'Replay').getByRole('listitem')).toHaveCount(0);
  await expect(dialog(page)).not.toContainText('not met');
});

test('over HTTP, a digest is read, masked for viewers, removed and put back', async ({ api }) => {
  const path = `/api/v1/workspaces/${await createWorkspace(api.editor)}/traffic`;
  const [whole, masked] = [await json(api.editor.get(path)), await json(api.viewer.get(path))];
  expect(JSON.stringify(whole)).toContain('(mail=orders@example.com)');
  expect(JSON.stringify(masked)).not.toContain('orders@example.com');
  expect((await api.editor.put(path, { data: masked })).status()).toBe(400);
  await json(api.editor.delete(path));
  expect((await api.editor.get(path)).status()).toBe(404);
  await json(api.editor.put(path, { data: whole }));
  expect(await json(api.editor.get(path))).toEqual(whole);
});

test.describe('a viewer', () => {
  test.use({ role: 'viewer' });

  test('sees the sample’s clients and index advice, but no values', async ({ page, openWorkspace }) => {
    await openWorkspace('traffic');
    await expect(main(page)).toContainText('hidden from viewers');
    await press(page, 'cn=mail');
    await expect(region(page, 'What it asks')).toContainText('searches for');
    await expect(main(page).getByRole('button')).toHaveText(['All clients']);
    await choose(page, 'Indexes');
    await expect(main(page).getByRole('status')).toContainText('No index serves');
    await expect(main(page).getByRole('button')).toHaveCount(0);
    await choose(page, 'Replay');
    await expect(main(page)).toContainText('The replay is hidden from viewers');
  });
});

test('@long traffic is replaced and removed, and a failed download never passes for a clean replay', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('traffic', COMPANY);
  await expect(main(page)).toContainText('See what your applications ask');
  await expectAccessible(page);
  await uploadLogs(page);
  await chooseFiles(page, 'Replace log', [textFile('older.log', OLDER_LOG)]);
  await expect(dialog(page)).toContainText('You lose the 6 requests of 2 clients');
  await press(page, 'Replace traffic');
  await expect(main(page)).toContainText('1 client made 3 requests');

  await page.context().route('**/traffic?version=*', (route) => route.fulfill({ body: 'cut off' }));
  await goTo(page, 'Editor');
  await replaceLine(page, MAILER_LINE, DENYING_CLAUSE);
  await press(page, 'Save');
  await expect(region(page, 'Impact')).toContainText('It is not known whether a logged client would break');
  await expect(region(page, 'Impact')).toContainText(/cn=mailer.* loses/);
  await page.context().unrouteAll();
  await press(page, 'Try again');
  await expect(region(page, 'Replay')).toContainText('2 searches for (mail=…) would find nothing');
  await press(page, 'Cancel');

  await goTo(page, 'Traffic');
  await press(page, 'More');
  await page.getByRole('menuitem', { name: 'Remove the traffic' }).click();
  await press(page, 'Remove traffic');
  await expect(main(page)).toContainText('See what your applications ask');
});

test('@long rules are not taken once the traffic is replaced, nor where the draft fails the client', async ({
  page,
  api,
  openWorkspace,
}) => {
  const path = `/api/v1/workspaces/${await openWorkspace('traffic', COMPANY)}/traffic`;
  await uploadLogs(page);
  await press(page, 'cn=mailer');
  await press(page, 'Tighten');
  await expect(region(page, 'Proof')).toBeVisible();
  await json(api.editor.put(path, { data: await json(api.editor.get(path)) }));
  await press(page, 'Put in draft');
  await expect(page.getByText('the rules were not taken')).toBeVisible();
  await expect(dialog(page)).toBeHidden();

  await goTo(page, 'Editor');
  await expect(editorLine(page, 'cn=mailer')).toHaveCount(1);
  await replaceLine(page, MAILER_LINE, DENYING_CLAUSE);
  await goTo(page, 'Traffic');
  await press(page, 'Tighten');
  await expect(region(page, 'Proof')).toContainText('Tightening only takes away');
  await expect(page.getByRole('button', { name: 'Put in draft' })).toHaveCount(0);
  await expectAccessible(page);
});

test('@long a new application gets rules from an example search', async ({ page, openWorkspace }) => {
  await openWorkspace('traffic', COMPANY);
  await press(page, 'New application');
  await page.getByLabel('It binds as').fill(MAILER);
  await page.getByLabel('Filter').fill('(sn=Sample');
  await page.getByLabel('Attributes').fill('cn mail');
  await press(page, 'Propose rules');
  await expect(page.getByLabel('Filter')).toHaveAttribute('aria-invalid', 'true');
  await expectAccessible(page);
  await page.getByLabel('Filter').fill('(sn=Sample)');
  await press(page, 'Propose rules');
  await expect(region(page, 'Proof')).toContainText('(sn=Sample)');
  await expectAccessible(page);
  await press(page, 'Put in draft');
  await goTo(page, 'Editor');
  await expect(editorLines(page)).toContainText(/attrs=\S*sn/);
});

test('@long a deployment that breaks a logged client needs a reason', async ({
  page,
  api,
  openWorkspace,
}) => {
  await openWorkspace('deploy', COMPANY);
  await press(page, 'Try it on a sandbox');
  await expect(editorLines(page)).toContainText('database mdb');
  const workspace = page.url().split('/')[4];
  const [{ id }] = (await json(api.admin.get(`/api/v1/workspaces/${workspace}/targets`))).servers;
  const lines = String(await savedBytes(api.admin, workspace, 1)).split('\n');
  await replaceLine(page, lines.findIndex((text) => text.includes(MAILER)) + 1, DENYING_CLAUSE);
  await goTo(page, 'Traffic');
  await uploadLogs(page);

  await goTo(page, 'Deploy');
  await expect(region(page, 'Impact')).toContainText(BROKEN);
  await expect(region(page, 'Checks').getByRole('listitem').filter({ hasText: 'Traffic' })).toContainText(
    BROKEN,
  );
  await expect(page.getByRole('form', { name: 'Apply' })).toContainText('“cn=mailer” would break');
  await expectAccessible(page);
  await page.getByLabel('Revert unless confirmed').selectOption('Never');
  await press(page, 'Apply');
  await expect(page.getByLabel('Reason to override')).toBeFocused();
  await page.getByLabel('Reason to override').fill('The mailer is retired');
  await press(page, 'Apply');
  await expect(region(page, 'Deployments')).toContainText('Applied');
  expect(JSON.stringify(await json(api.admin.get('/api/v1/audit-events')))).toContain(
    'The mailer is retired',
  );
  await json(api.admin.delete(`/api/v1/servers/${id}`));
});

test('@long a server’s accesslog becomes the traffic', async ({ page, api, openWorkspace }) => {
  const workspace = await openWorkspace('traffic', { ...COMPANY, files: { 'slapd.conf': WITH_ACCESSLOG } });
  const { id, url, sandbox } = await json(
    api.admin.post(`/api/v1/workspaces/${workspace}/sandboxes`, { data: {} }),
  );
  await run('ldapsearch', ['-x', '-H', url, '-D', ANA, '-w', sandbox.password, '-b', ANA, '(sn=Sample)']);
  await page.reload();
  await press(page, 'Read from a server’s accesslog');
  await dialog(page).getByLabel('Server').selectOption(id);
  await expectAccessible(page);
  await press(page, 'Read accesslog');
  await press(page, 'uid=ana');
  await page.getByRole('button', { name: /^1 search for \(sn=…\)/ }).click();
  await expectAccessible(page);
  await choose(page, 'Indexes');
  await expect(main(page)).toContainText('indexes serve every logged search');
  await expectAccessible(page);
  await json(api.admin.delete(`/api/v1/servers/${id}`));
});
