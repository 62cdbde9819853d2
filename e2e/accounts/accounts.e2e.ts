import type { Page } from '@playwright/test';
import { runCli } from '../../testing/cli';
import { expectAccessible } from '../support/accessibility';
import { PASSWORD, createWorkspace, json, signedIn } from '../support/api';
import { editorLines, goTo, problems } from '../support/editor';
import { expect, test } from '../support/fixtures';

async function fillCredentials(page: Page, username: string, password = PASSWORD) {
  await page.getByLabel('Username').fill(username);
  await page.getByLabel('Password', { exact: true }).fill(password);
}

test.describe('a stranger', () => {
  test.use({ role: 'stranger' });

  test('makes the first administrator with the printed link, once, and reaches the sample', async ({
    page,
    ownServer,
    request,
  }) => {
    const { url, setupLink } = await ownServer.start();
    await page.goto(url);
    await expect(page.getByText('Open the one-time link')).toBeVisible();
    const setUp = (token: string) =>
      request.post(`${url}/api/v1/setup`, { data: { token, username: 'other', password: PASSWORD } });
    expect((await setUp('a guess')).status()).toBe(403);

    await page.goto(setupLink);
    await fillCredentials(page, 'first', 'short');
    await page.getByRole('button', { name: 'Create administrator' }).click();
    await expect(page.getByRole('main').getByRole('alert')).toHaveText(
      'A password has at least 10 characters.',
    );
    await expectAccessible(page);
    await fillCredentials(page, 'first');
    await page.getByRole('button', { name: 'Create administrator' }).click();
    await expect(editorLines(page)).toContainText('a sample company');
    await expect(problems(page)).toContainText('None found');
    expect(page.url()).not.toContain('#');
    expect((await setUp(new URL(setupLink).hash.slice(1))).status()).toBe(403);
  });

  test('signs in at the link that they followed, changes their password and signs out', async ({
    page,
    api,
    server,
  }) => {
    await json(
      api.admin.post('/api/v1/accounts', {
        data: { username: 'Zoë@example.org', role: 'viewer', password: PASSWORD },
      }),
    );
    const elsewhere = await signedIn(server, 'zoë@example.org');
    await page.goto(`/w/${await createWorkspace(api.admin)}/history`);
    await fillCredentials(page, 'Zoë@example.org', 'not the password');
    await page.getByRole('button', { name: 'Sign in' }).click();
    await expect(page.getByText('The username or the password is wrong.')).toBeVisible();
    await expectAccessible(page);
    await fillCredentials(page, 'Zoë@example.org');
    await page.getByRole('button', { name: 'Sign in' }).click();
    await expect(page.getByRole('heading', { name: 'History' })).toBeVisible();

    await page.getByTitle('Your account').click();
    await page.getByRole('menuitem', { name: 'Change password' }).click();
    await page.getByLabel('Current password').fill(PASSWORD);
    await page.getByLabel('New password').fill('something else entirely');
    await page.getByRole('button', { name: 'Change password' }).click();
    await expect(page.getByText('Your password is changed.')).toBeVisible();
    await expect(page.getByTitle('Your account')).toBeFocused();
    expect((await elsewhere.get('/api/v1/session')).status()).toBe(401);

    await page.getByTitle('Your account').click();
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
    expect((await page.request.get('/api/v1/session')).status()).toBe(401);
    await page.goto('/no-such-page');
    await expect(page).toHaveTitle(/^No such page/);
    await expectAccessible(page);
  });
});

test('an administrator manages accounts, each change counts at once, and the audit log has them', async ({
  page,
  server,
}) => {
  await page.goto('/accounts');
  await page.getByRole('button', { name: 'Add account' }).click();
  await fillCredentials(page, 'newcomer');
  await page.getByRole('button', { name: 'Add', exact: true }).click();
  await expect(page.getByLabel('Role of newcomer')).toHaveValue('viewer');
  await expect(page.getByRole('button', { name: 'Add account' })).toBeFocused();
  await expectAccessible(page);

  const newcomer = await signedIn(server, 'newcomer');
  await page.getByLabel('Role of newcomer').selectOption('editor');
  await expect.poll(async () => (await json(newcomer.get('/api/v1/session'))).account.role).toBe('editor');
  await page.getByLabel('Role of admin').selectOption('viewer');
  await expect(page.getByText('This is the last administrator.')).toBeVisible();

  await page.getByLabel('Role of newcomer').selectOption('admin');
  await expect(page.getByLabel('Role of newcomer')).toHaveValue('admin');
  await json(newcomer.post('/api/v1/tokens', { data: { name: 'nightly', role: 'admin', days: 1 } }));
  await page.getByLabel('Role of newcomer').selectOption('viewer');
  await expect(page.getByRole('dialog')).toContainText('nightly');
  await page.getByRole('button', { name: 'Change role' }).click();
  const token = page.getByRole('row', { name: /^nightly/ });
  await expect(token).toContainText('Viewer');

  await page.getByRole('button', { name: 'Delete newcomer' }).click();
  await expect(page.getByRole('dialog')).toContainText('nightly');
  await page.getByRole('button', { name: 'Delete account' }).click();
  await expect(page.getByLabel('Role of newcomer')).toBeHidden();
  await expect(token).toBeHidden();
  expect((await newcomer.get('/api/v1/session')).status()).toBe(401);

  await goTo(page, 'Audit log');
  await page.getByLabel('Filter the audit log').fill('newcomer');
  await expect(page.locator('tbody tr')).toHaveText([
    /account\.delete/,
    /token\.revoke.*nightly/,
    /account\.set-role.*token nightly: admin → viewer/,
    /token\.create/,
    /account\.set-role.*editor → admin/,
    /account\.set-role.*viewer → editor/,
    /session\.sign-in/,
    /account\.create/,
  ]);
  await expectAccessible(page);
  await goTo(page, 'Audit log');
  await expect(page).toHaveURL(/audit$/);
  await expect(page.getByLabel('Filter the audit log')).toHaveValue('');
});

test('the command line resets a password while the console runs', async ({ api, server }) => {
  await json(
    api.admin.post('/api/v1/accounts', {
      data: { username: 'forgetful', role: 'viewer', password: PASSWORD },
    }),
  );
  const before = await signedIn(server, 'forgetful');
  const { stdout } = await runCli(['admin', 'reset-password', 'forgetful'], {
    env: { SLAPD_CONSOLE_DATA_DIR: server.dataDir },
  });
  expect((await before.get('/api/v1/session')).status()).toBe(401);
  await expect(await (await signedIn(server, 'forgetful', stdout.trim())).get('/api/v1/session')).toBeOK();
});
