import { person } from '../../testing/site/entries';
import { expectAccessible } from '../support/accessibility';
import { json } from '../support/api';
import { ROOT_BIND, expect, test } from '../support/live';

const USER = person(1);

test('a server is tested, added, and watched through a restart', async ({
  page,
  liveServer,
  server,
  api,
}) => {
  const live = await liveServer({ people: 4 });
  await page.goto('/servers/new');
  await page.getByLabel('Name', { exact: true }).fill('<b>Office</b>');
  await page.getByLabel('URL').fill(live.url);
  await page.getByLabel('DN', { exact: true }).fill(ROOT_BIND.dn);
  await page.getByLabel('Password', { exact: true }).fill('wrong');
  const verdict = async () => {
    await page.getByRole('button', { name: 'Test connection' }).click();
    return page.getByRole('region', { name: 'Test' }).getByRole('status').textContent();
  };
  expect(await verdict()).toBe('Failed at the step TLS');
  await page.getByLabel('Use StartTLS').uncheck();
  expect(await verdict()).toBe('Failed at the step Bind');
  await expectAccessible(page);
  await page.getByLabel('Password', { exact: true }).fill(ROOT_BIND.password);
  expect(await verdict()).toBe('It works');
  await page.getByRole('button', { name: 'Add server' }).click();
  await page.waitForURL(/\/s\//);
  const id = page.url().split('/')[4];

  await page.goto(`/s/${id}/connection`);
  await page.getByLabel('Name', { exact: true }).fill('Renamed');
  await live.stop();
  await page.evaluate(() => window.dispatchEvent(new Event('visibilitychange')));
  const notice = page.getByText('<b>Office</b> is unreachable. Retrying…');
  await expect(notice).toBeVisible({ timeout: 15_000 });
  await live.start();
  await expect(notice).toBeHidden();
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByText('Server: Renamed')).toBeAttached();
  expect(await json(api.admin.get(`/api/v1/servers/${id}/status`))).toEqual({ dn: ROOT_BIND.dn });

  const stored = server.storedTexts();
  expect(stored.join()).not.toContain(`"password":"${ROOT_BIND.password}"`);
  await page.getByRole('button', { name: 'Remove server' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Remove server' }).click();
  await page.waitForURL('/servers');
  expect((await api.admin.get(`/api/v1/servers/${id}`)).status()).toBe(404);
});

test('a saved password is never shown, nor sent to another address', async ({ api, liveServer }) => {
  const live = await liveServer({ people: 4 });
  const path = `/api/v1/servers/${live.id}/settings`;
  const settings = await json(api.admin.get(path));
  expect(settings.bind).toEqual({ ...ROOT_BIND, password: '' });
  const data = { ...settings, url: live.server.slapd.ldapiUrl };
  expect((await api.admin.put(path, { data })).status()).toBe(400);
  expect((await api.admin.post(`/api/v1/servers/test?serverId=${live.id}`, { data })).status()).toBe(400);
  expect((await api.editor.get(path)).status()).toBe(403);
  expect((await api.editor.post('/api/v1/servers', { data })).status()).toBe(403);

  await json(api.admin.put(path, { data: { ...settings, readOnly: true } }));
  const write = await api.admin.post(`/api/v1/servers/${live.id}/password-policy/actions`, {
    data: { dn: USER.dn, action: 'unlock' },
  });
  expect((await write.json()).error.message).toBe('Live is read-only in this console.');

  await json(api.admin.put(path, { data: { ...data, bind: { kind: 'external' } } }));
  expect((await json(api.admin.get(`/api/v1/servers/${live.id}/status`))).dn).toContain('cn=peercred');
});

test.describe('a role without the saved bind', () => {
  test.use({ role: 'viewer' });

  test('binds personally, for itself alone', async ({ page, api, liveServer }) => {
    const live = await liveServer({ people: 4, server: { bindRole: 'admin' } });
    const path = `/api/v1/servers/${live.id}`;
    await page.goto(`/s/${live.id}/passwords`);
    await page.getByLabel('Your DN').fill(USER.dn);
    await page.getByLabel('Password').fill('wrong');
    await page.getByRole('button', { name: 'Bind', exact: true }).click();
    await expect(page.getByText(/Invalid credentials/)).toBeVisible();
    await expect(page.getByRole('button', { name: 'Bind', exact: true })).toBeFocused();
    await expectAccessible(page);
    await page.getByLabel('Password').fill(USER.password);
    await page.getByRole('button', { name: 'Bind', exact: true }).click();
    await expect(page.getByText('None found')).toBeVisible();
    expect(await json(api.viewer.get(`${path}/status`))).toEqual({ dn: USER.dn });
    expect((await api.editor.get(`${path}/status`)).status()).toBe(428);
    expect((await api.viewer.put(`${path}/bind`, { data: { kind: 'external' } })).status()).toBe(400);

    await page.goto(`/s/${live.id}/connection`);
    await page.getByRole('button', { name: 'Forget my bind' }).click();
    await expect(page.getByText('Personal, not given yet')).toBeVisible();
    expect((await api.viewer.get(`${path}/status`)).status()).toBe(428);
    await page.goto('/servers/new');
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(
      'This screen needs the role Administrator',
    );
  });
});
