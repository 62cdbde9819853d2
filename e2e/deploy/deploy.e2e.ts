import { readFileSync, writeFileSync } from 'node:fs';
import { FaultyProxy } from '../../testing/deploy/faulty-proxy';
import { run } from '../../testing/process';
import { expectAccessible } from '../support/accessibility';
import { json, PASSWORD, savedBytes, saveRevision, setUpAccounts } from '../support/api';
import { editorLines, goTo, replaceLine, save } from '../support/editor';
import { ANA, BO, EXAMPLE } from '../support/example';
import { addServer, DATABASE_DN, DeployTarget, expect, press, region, test } from './target';

test('the whole loop on a sandbox: pull, edit, plan, apply, confirm and roll back', async ({
  page,
  api,
  openWorkspace,
}) => {
  await openWorkspace('deploy', EXAMPLE);
  await expect(page.getByText('No server is linked')).toBeVisible();
  await expectAccessible(page);
  await press(page, 'Try it on a sandbox');
  await expect(editorLines(page)).toContainText('database mdb');
  const workspace = page.url().split('/')[4];
  const [{ id }] = (await json(api.admin.get(`/api/v1/workspaces/${workspace}/targets`))).servers;
  const { url, sandbox } = await json(api.admin.get(`/api/v1/servers/${id}`));
  const search = ['-x', '-H', url, '-D', ANA, '-w', sandbox.password, '-b', BO, 'mail'];
  const anaSeesMailOfBo = async () => (await run('ldapsearch', search)).stdout.includes('bo@example.org');
  expect(await anaSeesMailOfBo()).toBe(false);

  await goTo(page, 'Deploy');
  await expect(page.getByText('There is nothing to change')).toBeVisible();
  await goTo(page, 'Editor');
  const lines = String(await savedBytes(api.admin, workspace, 1)).split('\n');
  const line = lines.findIndex((text) => text.includes('by self read'));
  await replaceLine(page, line + 1, '  by users read');
  await goTo(page, 'Deploy');
  await expect(region(page, 'Plan')).toContainText('by users read');
  await expect(region(page, 'Impact')).toContainText('mail');
  await expect(region(page, 'Checks')).toContainText('Rehearsal');
  await expectAccessible(page);
  await page.getByText('LDIF', { exact: true }).click();
  await expect(region(page, 'Plan')).toContainText('changetype: modify');

  await expect(page.getByLabel('Revert unless confirmed')).toHaveValue('120');
  await page.getByLabel('Message').fill('Share mail addresses');
  await test.step('a save in another tab keeps what was typed', async () => {
    const otherTab = await page.context().newPage();
    await otherTab.goto(`/w/${workspace}/editor`);
    await save(otherTab, 'Saved elsewhere');
    await otherTab.close();
    await expect(page.getByText('match revision 2')).toBeVisible();
    await expect(page.getByLabel('Message')).toHaveValue('Share mail addresses');
  });
  await page.getByLabel('Message').press('Enter');
  await expect(page.getByRole('timer')).toBeVisible();
  expect(await anaSeesMailOfBo()).toBe(true);
  await expectAccessible(page);
  await press(page, 'Keep the change');
  await expect(page.getByText('There is nothing to change')).toBeVisible();
  await expect(region(page, 'Deployments')).toContainText(/Share mail addresses.*Applied/);

  await page.getByRole('button', { name: /^Roll back deployment/ }).click();
  await expect(page.getByRole('dialog')).toContainText('by self read');
  await expectAccessible(page);
  await page.getByLabel('Revert unless confirmed').selectOption('Never');
  await press(page, 'Apply');
  await expect(page.getByRole('dialog')).toContainText('The change is in place');
  expect(await anaSeesMailOfBo()).toBe(false);
  await press(page, 'Done');
  await expect(page.getByText('There is nothing to change')).toBeVisible();
  await json(api.admin.delete(`/api/v1/servers/${id}`));
});

test('cn=config is edited through a plan, drift is reverted or adopted, and two servers are compared', async ({
  page,
  api,
  target,
}) => {
  const other = await DeployTarget.start();
  const [id, otherId] = [
    await addServer(api.admin, 'Main', target),
    await addServer(api.admin, 'Other', other),
  ];
  try {
    await page.goto(`/s/${id}/config`);
    await expect(region(page, 'Settings')).toContainText('olcRootPW');
    expect(await page.content()).not.toContain('admin-secret');
    await expectAccessible(page);
    await press(page, 'Add a setting');
    await page.getByRole('combobox', { name: 'Setting' }).fill('sizelimit');
    await page.getByRole('textbox', { name: 'Value' }).fill('7');
    await press(page, 'Show the plan');
    await expect(region(page, 'Plan')).toContainText('sizelimit 7');
    await page.keyboard.press('Escape');
    await press(page, 'Discard');

    await press(page, 'Edit access 5');
    await page.getByRole('textbox', { name: 'Value' }).fill('to *\n  by users search');
    await page.getByRole('combobox', { name: 'Position' }).selectOption('0');
    await expectAccessible(page);
    await press(page, 'Show the plan');
    await press(page, 'Apply');
    await press(page, 'Keep the change');
    await press(page, 'Done');
    await expect(region(page, 'Settings')).not.toContainText('cn=login');
    expect(await target.dump()).toContain('olcAccess: {0}to * by users search');
    expect(await target.loginSeesPeople()).toBe(false);

    const applied = await target.dump();
    await target.replace(DATABASE_DN, 'olcTimeLimit', '33');
    await page.goto(`/s/${id}/config?view=compare&with=${otherId}`);
    await expect(region(page, 'Differences').getByRole('row', { name: /timelimit/ })).toContainText('33');
    await expectAccessible(page);

    await goTo(page, 'Deployments');
    await expect(region(page, 'Drift')).toContainText('timelimit');
    await expectAccessible(page);
    await press(page, 'Revert…');
    await press(page, 'Apply');
    await press(page, 'Done');
    await expect(region(page, 'Drift')).toBeHidden();
    expect(await target.dump()).toEqual(applied);

    await target.replace(DATABASE_DN, 'olcTimeLimit', '44');
    await page.reload();
    await press(page, 'Adopt');
    await expect(region(page, 'Drift')).toBeHidden();
    expect(await target.dump()).toContain('olcTimeLimit: 44');
  } finally {
    for (const each of [id, otherId]) await api.admin.delete(`/api/v1/servers/${each}`);
    await other.remove();
  }
});

test('after a kill, the next start reverts both a change that was half made and an unconfirmed one', async ({
  ownServer,
  target,
}) => {
  const other = await DeployTarget.start();
  const proxy = await new FaultyProxy(other.slapd.port).open();
  const dumps = () => Promise.all([target.dump(), other.dump()]);
  try {
    const before = await dumps();
    const { admin } = await setUpAccounts(await ownServer.start());
    const start = async (name: string, server: DeployTarget, url?: string) => {
      const path = `/api/v1/servers/${await addServer(admin, name, server, url)}`;
      const { workspaceId } = await json(admin.post(`${path}/config/pull`, { data: {} }));
      const reworked = `idletimeout 77\n${server.textWithLoginDenied.replace('refint_attributes member', '$& owner')}`;
      await json(saveRevision(admin, workspaceId, 1, { 'slapd.conf': reworked }));
      const change = { kind: 'text', workspaceId, baseRevision: 2 };
      const { fingerprint } = await json(admin.post(`${path}/plan`, { data: { change } }));
      const { id } = await json(admin.post(`${path}/deployments`, { data: { change, fingerprint } }));
      return () => json(admin.get(`/api/v1/deployments/${id}`));
    };
    const held = proxy.failWrite(2, 'hang');
    const [unconfirmed, halfMade] = [await start('Main', target), await start('Other', other, proxy.url)];
    await held;
    await expect.poll(unconfirmed).toMatchObject({ state: 'unconfirmed' });
    await ownServer.stop('SIGKILL');
    for (const [at, dump] of (await dumps()).entries()) expect(dump).not.toEqual(before[at]);

    await ownServer.start();
    const reverted = (why: string) => ({ state: 'reverted', outcome: expect.stringContaining(why) });
    await expect.poll(unconfirmed).toMatchObject(reverted('never confirmed'));
    await expect.poll(halfMade).toMatchObject(reverted('interrupted'));
    expect(await dumps()).toEqual(before);
  } finally {
    proxy.close();
    await other.remove();
  }
});

test('Write to disk replaces the file that was opened, rolls it back, and reads an outside change', async ({
  page,
  ownServer,
  target,
}) => {
  const path = target.folder.configPath;
  const { admin } = await setUpAccounts(await ownServer.start(path));
  const [{ id }] = (await json(admin.get('/api/v1/workspaces'))).workspaces.filter(({ name }) =>
    name.includes('slapd.conf'),
  );
  const changed = `${target.text}sizelimit 7\n`;
  await json(saveRevision(admin, id, 1, { 'slapd.conf': changed }));
  await json(
    page.request.post(`${ownServer.url}/api/v1/session`, { data: { username: 'admin', password: PASSWORD } }),
  );
  await page.goto(`${ownServer.url}/w/${id}/deploy`);
  await expect(region(page, 'Plan')).toContainText('sizelimit 7');
  await expectAccessible(page);
  await press(page, 'Write to disk');
  await expect(page.getByText('There is nothing to change')).toBeVisible();
  expect(readFileSync(path, 'utf8')).toBe(changed);

  await press(page, 'Roll back deployment 1');
  await press(page, 'Write to disk');
  await press(page, 'Done');
  expect(readFileSync(path, 'utf8')).toBe(target.text);

  writeFileSync(path, `${target.text}sizelimit 8\n`);
  await page.reload();
  await press(page, 'Read it again');
  await expect(page.getByRole('button', { name: 'Read it again' })).toBeHidden();
  const { head } = await json(admin.get(`/api/v1/workspaces/${id}`));
  expect(String(await savedBytes(admin, id, head.number))).toContain('sizelimit 8');
});
