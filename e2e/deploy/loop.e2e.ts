import { FaultyProxy } from '../../testing/deploy/faulty-proxy';
import { expectAccessible } from '../support/accessibility';
import { json, saveRevision, setUpAccounts } from '../support/api';
import { goTo } from '../support/editor';
import { addServer, DATABASE_DN, expect, press, region, test } from './target';

/** Pulls the server and saves the text on top. */
async function pullAndSave(admin, serverId: string, text: string) {
  const { workspaceId } = await json(admin.post(`/api/v1/servers/${serverId}/config/pull`, { data: {} }));
  await json(saveRevision(admin, workspaceId, 1, { 'slapd.conf': text }));
  return workspaceId;
}

test('an index waits, a reverted change leaves the text, and what needs attention can be kept', async ({
  page,
  api,
  target,
}) => {
  const id = await addServer(api.admin, 'Main', target);
  const workspaceId = await pullAndSave(api.admin, id, `${target.textWithLoginDenied}index ou eq\n`);
  await page.goto(`/w/${workspaceId}/deploy`);
  await expect(page.getByRole('form', { name: 'Apply' })).toContainText(
    'Step 2 waits until the change is kept',
  );
  await expectAccessible(page);
  await press(page, 'Apply');
  await expect(page.getByRole('timer')).toBeVisible();
  await expect(page.getByText('Waits', { exact: true }).first()).toBeVisible();
  await expectAccessible(page);
  await press(page, 'Revert now');
  await expect(page.getByText('There is nothing to change')).toBeVisible();
  await goTo(page, 'History');
  await page.getByRole('button', { name: /^Apply revision 2.*reverted$/ }).click();
  await expectAccessible(page);
  await press(page, 'Restore revision 3');
  await page.getByRole('dialog').getByRole('button', { name: 'Restore' }).click();
  await expect(page.getByRole('dialog')).toBeHidden();

  await goTo(page, 'Deploy');
  await press(page, 'Apply');
  await expect(page.getByRole('timer')).toBeVisible();
  await target.replace(DATABASE_DN, 'olcAccess', 'to * by users search');
  await press(page, 'Revert now');
  const list = region(page, 'Deployments');
  await expect(list).toContainText('Needs attention');
  await expectAccessible(page);
  await list.getByRole('button', { name: /^Keep deployment/ }).click();
  await expect(list).toContainText('Kept as it is');
  await expect(page.getByText('Needs attention')).toHaveCount(0);

  // Revision 1 of the second workspace is what the server has now.
  await json(api.admin.post(`/api/v1/servers/${id}/config/pull`, { data: { workspaceId: null } }));
  await page.reload();
  await press(page, 'Roll back to a revision…');
  await page.getByRole('combobox', { name: 'Revision' }).selectOption('1');
  await press(page, 'Show the plan');
  await expect(page.getByRole('dialog').getByRole('region', { name: 'Plan' })).toContainText('cn=login');
  await json(api.admin.delete(`/api/v1/servers/${id}`));
});

test('the tree adds an index and an access rule, and plans again after an outside change', async ({
  page,
  api,
  target,
}) => {
  const id = await addServer(api.admin, 'Main', target);
  const dialog = page.getByRole('dialog');
  await page.goto(`/s/${id}/deployments`);
  await press(page, 'Pull…');
  await press(page, 'Pull');
  await expect(page).toHaveURL(/editor/);
  // No toast of success covers the warning.
  await expect(page.locator('[data-sonner-toast]')).toHaveText([
    /but without a snapshot. The server shows this bind no entries/,
  ]);
  const fill = (value: string) => page.getByRole('textbox', { name: 'Value' }).fill(value);
  await page.goto(`/s/${id}/config`);
  await press(page, 'Add a setting');
  await page.getByRole('combobox', { name: 'Setting' }).fill('index');
  await fill('ou eq');
  await press(page, 'Show the plan');
  await expect(region(page, 'Plan')).toContainText('+ index ou eq');
  await press(page, 'Back');
  await page.getByRole('combobox', { name: 'Setting' }).fill('access');
  await fill('to attrs=title by users read');
  await page.getByRole('combobox', { name: 'Position' }).selectOption('1');
  await expectAccessible(page);
  await press(page, 'Show the plan');
  await expect(region(page, 'Plan')).toContainText('+ access to attrs=title');

  await target.modify(DATABASE_DN, 'add', 'olcAccess', '{0}to attrs=description by users read');
  await press(page, 'Apply');
  await expect(dialog).toContainText('has changed since you looked');
  await press(page, 'Plan again');
  await expect(dialog).toContainText('Going ahead adopts this drift');
  await expect(region(page, 'Drift to adopt')).toContainText('attrs=description');
  await expectAccessible(page);
  await press(page, 'Apply');
  await press(page, 'Keep the change');
  await press(page, 'Done');
  expect(await target.dump()).toContain('olcAccess: {2}to attrs=title by users read');

  await expect(region(page, 'Settings')).toContainText('attrs=title');
  await press(page, 'Edit access 3');
  await fill('to attrs=title by users search');
  await target.modify(DATABASE_DN, 'delete', 'olcAccess', '{2}');
  await press(page, 'Show the plan');
  await expect(dialog).toContainText('has changed since you looked');
  await press(page, 'Plan again');
  await expect(dialog).toContainText('Your text would now be added');
  await expect(page.getByRole('textbox', { name: 'Value' })).toHaveValue('to attrs=title by users search');
  await expectAccessible(page);
  await json(api.admin.delete(`/api/v1/servers/${id}`));
});

test('Cancel ends a step that slapd does not answer, and the deployment is settled later', async ({
  page,
  api,
  target,
}) => {
  const before = await target.dump();
  const proxy = await new FaultyProxy(target.slapd.port).open();
  try {
    const id = await addServer(api.admin, 'Main', target, proxy.url);
    await page.goto(
      `/w/${await pullAndSave(api.admin, id, `idletimeout 77\n${target.textWithLoginDenied}`)}/deploy`,
    );
    await Promise.all([proxy.failWrite(2, 'hang'), press(page, 'Apply')]);
    await target.freeze();
    const panel = page.getByRole('region', { name: /^Deployment \d/ });
    await expect(panel).toContainText('Cancel takes back the steps so far');
    await expectAccessible(page);
    await panel.getByRole('button', { name: 'Cancel' }).click();
    await expect(panel).toContainText(/Reverting.*admin cancelled it.*Step 2 may or may not be/);
    await expectAccessible(page);
    target.thaw();
    await expect(panel).toContainText(/Reverted.*admin cancelled it. The server is as it was before/);
    expect(await target.dump()).toEqual(before);
    await json(api.admin.delete(`/api/v1/servers/${id}`));
  } finally {
    proxy.close();
  }
});

test('SIGHUP reverts what is unconfirmed, and SIGTERM does not wait for a silent slapd @long', async ({
  ownServer,
  target,
}) => {
  const before = await target.dump();
  const { admin } = await setUpAccounts(await ownServer.start());
  const path = `/api/v1/servers/${await addServer(admin, 'Main', target)}`;
  const change = {
    kind: 'value',
    dn: DATABASE_DN,
    attribute: 'access',
    value: 'to * by * none',
    position: 0,
  };
  const leaveUnconfirmed = async () => {
    const { fingerprint } = await json(admin.post(`${path}/plan`, { data: { change } }));
    const { id } = await json(admin.post(`${path}/deployments`, { data: { change, fingerprint } }));
    const read = () => json(admin.get(`/api/v1/deployments/${id}`));
    await expect.poll(read).toMatchObject({ state: 'unconfirmed' });
    return read;
  };
  await leaveUnconfirmed();
  expect(await ownServer.stop('SIGHUP')).toBe(0);
  expect(await target.dump()).toEqual(before);

  await ownServer.start();
  const read = await leaveUnconfirmed();
  await target.freeze();
  expect(await ownServer.stop('SIGTERM')).toBe(0);
  target.thaw();
  await ownServer.start();
  await expect
    .poll(read)
    .toMatchObject({ state: 'reverted', outcome: expect.stringContaining('told to stop') });
  expect(await target.dump()).toEqual(before);
});

test('a step that may do harm is marked and timed, and a new plan keeps what was filled in', async ({
  page,
  api,
  target,
}) => {
  const id = await addServer(api.admin, 'Main', target);
  const text = target.text.replace('/run/slapd.pid', '/missing/slapd.pid');
  await page.goto(`/w/${await pullAndSave(api.admin, id, text)}/deploy`);
  await expect(region(page, 'Plan')).toContainText('May do harm');
  const [time, message] = [page.getByLabel('Revert unless confirmed'), page.getByLabel('Message')];
  await expect(time).toHaveValue('120');
  await time.selectOption('30');
  await message.fill('Move the pidfile');
  await Promise.all([page.waitForResponse('**/plan'), press(page, 'Plan again')]);
  await expect(time).toHaveValue('30');
  await expect(message).toHaveValue('Move the pidfile');
  await expectAccessible(page);
  await json(api.admin.delete(`/api/v1/servers/${id}`));
});
