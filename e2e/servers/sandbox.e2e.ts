import { run } from '../../testing/process';
import { expectAccessible } from '../support/accessibility';
import { createWorkspace, json, setUpAccounts } from '../support/api';
import { ANA, EXAMPLE } from '../support/example';
import { expect, test } from '../support/fixtures';
import { choose } from '../support/simulation';

test('one click starts a sandbox, which says what it left out', async ({ page, api }) => {
  const workspace = await createWorkspace(api.admin, EXAMPLE);
  await page.goto('/servers');
  await page.getByRole('combobox', { name: 'Workspace' }).selectOption(workspace);
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Start a sandbox' }).click();
  await expect(page.getByRole('region', { name: 'Left out' })).toContainText('moduleload back_mdb', {
    timeout: 20_000,
  });
  await expectAccessible(page);
  const path = `/api/v1/servers/${page.url().split('/')[4]}`;
  const { url, sandbox } = await json(api.editor.get(path));
  const whoAmI = () => run('ldapwhoami', ['-x', '-H', url, '-D', ANA, '-w', sandbox.password]);
  expect((await whoAmI()).stdout).toBe(`dn:${ANA}\n`);
  expect(await (await api.viewer.get(path)).text()).not.toContain(sandbox.password);

  await page.getByRole('button', { name: 'Stop sandbox' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Stop sandbox' }).click();
  await page.waitForURL('/servers');
  expect((await whoAmI()).stderr).toContain("Can't contact");
});

test('a sandbox ends even with a console that is killed', async ({ ownServer }) => {
  const { admin } = await setUpAccounts(await ownServer.start());
  const workspace = await createWorkspace(admin, EXAMPLE);
  const { url } = await json(admin.post(`/api/v1/workspaces/${workspace}/sandboxes`, { data: {} }));
  await ownServer.stop('SIGKILL');
  await expect
    .poll(async () => (await run('ldapwhoami', ['-x', '-H', url])).stderr)
    .toContain("Can't contact");
  await ownServer.start();
  expect(await json(admin.get('/api/v1/servers'))).toEqual({ servers: [] });
});

test('Ask checks its answers on real slapd', async ({ page, openWorkspace }) => {
  await openWorkspace('access');
  for (const operation of ['One check', 'Search']) {
    await choose(page, operation);
    await page.getByRole('button', { name: 'Check on real slapd' }).click();
    await expect(page.getByText(/^slapd [\d.]+ agrees/)).toBeVisible({ timeout: 20_000 });
  }
});
