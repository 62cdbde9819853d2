import type { Page } from '@playwright/test';
import { run } from '../../testing/process';
import { person, SERVICE_ACCOUNTS } from '../../testing/site/entries';
import { expectFitsWindow } from '../support/accessibility';
import { createWorkspace, json, saveRevision } from '../support/api';
import { goTo, replaceLine } from '../support/editor';
import { BO, EXAMPLE, EXAMPLE_CONF } from '../support/example';
import { expect, test } from '../support/live';
import { choose, enter, field, verdict } from '../support/simulation';

/** Whether a finger or a pointer can reach the whole width of it, without scrolling sideways. */
async function expectUncovered(locator) {
  await expect(locator).toBeInViewport({ ratio: 1 });
  const isOnTop = (element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  };
  await expect.poll(() => locator.evaluate(isOnTop)).toBe(true);
}

async function chooseScreen(page: Page, name: string) {
  await page.getByRole('button', { name: 'Screens' }).click();
  await page.getByRole('menuitem', { name, exact: true }).click();
}

test("the sidebar keeps the question, and offers the workspace's own server", async ({ page, api }) => {
  const [workspaceId, unlinkedId] = [
    await createWorkspace(api.admin, EXAMPLE),
    await createWorkspace(api.admin, EXAMPLE),
  ];
  const add = async (data) => {
    const server = { url: 'ldap://127.0.0.1:1', bind: { kind: 'anonymous' }, ...data };
    return (await json(api.admin.post('/api/v1/servers', { data: server }))).id;
  };
  const ids = [await add({ name: 'A stranger' }), await add({ name: 'Its own', workspaceId })];
  const sidebar = page.getByRole('navigation', { name: 'Screens' });
  try {
    await page.goto(`/w/${workspaceId}/access`);
    await expect(sidebar).toContainText('Server: Its own');
    await enter(page, 'Who', BO);
    await expect(verdict(page)).toContainText('uid=bo');
    await goTo(page, 'Settings');
    await expect(page.getByRole('heading', { name: 'Settings', level: 1 })).toBeVisible();
    await goTo(page, 'Access');
    await expect(field(page, 'Who')).toHaveValue(BO);

    await page.goto(`/w/${unlinkedId}/settings`);
    await page.keyboard.press('Control+k');
    await expect(page.getByRole('option', { name: 'A stranger' })).toBeVisible();
    await expect(page.getByRole('option', { name: 'Live directory' })).toBeHidden();
  } finally {
    for (const id of ids) await api.admin.delete(`/api/v1/servers/${id}`);
  }
});

test('a refused Save or Restore shows its error in a low window', async ({ page, api }) => {
  const id = await createWorkspace(api.admin, EXAMPLE);
  const longer = `${EXAMPLE_CONF}\n${'# more\n'.repeat(60)}`.replace('by self read', 'by users write');
  await json(saveRevision(api.admin, id, 1, { 'slapd.conf': longer }));
  await page.setViewportSize({ width: 1280, height: 600 });
  await page.route('**/revisions{,/*/restore}', (route) =>
    route.request().method() === 'POST' ? route.abort() : route.continue(),
  );
  const error = page.getByRole('dialog').getByRole('alert').last();

  await page.goto(`/w/${id}/history?to=1`);
  await page.getByRole('button', { name: 'Restore revision 1' }).click();
  await expect(page.getByRole('dialog').locator('.monaco-diff-editor')).toBeVisible();
  await page.getByRole('button', { name: 'Restore', exact: true }).click();
  await expectUncovered(error);
  await page.keyboard.press('Escape');

  await goTo(page, 'Editor');
  await replaceLine(page, 17, '  by self read');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(page.getByRole('dialog').locator('.monaco-diff-editor')).toBeVisible();
  await page.getByLabel('Message').fill('Narrow it again');
  await page.keyboard.press('Enter');
  await expectUncovered(error);
});

test('from a phone: find a person, unlock them, read the monitor and confirm a deployment', async ({
  page,
  api,
  liveServer,
}) => {
  const rights = `access to * by dn.exact="cn=admin,dc=example,dc=org" manage by * break`;
  const live = await liveServer({ people: 20, parts: { monitor: true, config: rights } });
  const bindAs = async ({ dn, password }) =>
    (await run('ldapwhoami', ['-x', '-H', live.url, '-D', dn, '-w', password])).status;
  for (const number of [3, 3, 3, 4, 4, 4]) await bindAs({ ...person(number), password: 'wrong' });
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  await page.setViewportSize({ width: 390, height: 780 });

  await page.goto(`/s/${live.id}/directory`);
  await page.getByRole('textbox', { name: 'Search' }).fill('user3');
  await page.keyboard.press('Enter');
  await page.getByRole('group', { name: 'Search results' }).getByRole('button').click();
  await expectUncovered(button('Unlock'));
  await expectFitsWindow(page);
  await button('Unlock').click();
  await expect.poll(() => bindAs(person(3))).toBe(0);
  await button('Back to the list').click();
  await expectUncovered(button('Search'));

  await chooseScreen(page, 'Lockouts');
  await expect(page.getByRole('row').filter({ hasText: 'user4' })).toBeVisible();
  await expectUncovered(button('Unlock'));

  const bind = SERVICE_ACCOUNTS.monitoring;
  const data = { name: 'Watched', url: live.url, bind };
  const { id: watched } = await json(api.admin.post('/api/v1/servers', { data }));
  await page.goto(`/s/${watched}/monitor`);
  await expect(page.getByRole('region', { name: 'Databases' })).toBeVisible();
  await expectFitsWindow(page);
  await choose(page, 'Connections');
  await expectUncovered(page.getByRole('columnheader', { name: 'Done' }));
  await expectFitsWindow(page);
  await api.admin.delete(`/api/v1/servers/${watched}`);

  const change = { kind: 'value', dn: 'cn=config', attribute: 'olcIdleTimeout', index: 0, value: '600' };
  const { fingerprint } = await json(api.admin.post(`/api/v1/servers/${live.id}/plan`, { data: { change } }));
  const deployment = { change, fingerprint, confirmSeconds: 120 };
  await json(api.admin.post(`/api/v1/servers/${live.id}/deployments`, { data: deployment }));
  await page.goto(`/s/${live.id}/deployments`);
  await expectUncovered(button('Keep the change'));
  await expectFitsWindow(page);
  await button('Keep the change').click();
  await expect(page.getByRole('region', { name: 'Deployments' })).toContainText('Applied');
});
