import { setTimeout } from 'node:timers/promises';
import { run } from '../../testing/process';
import { person, SERVICE_ACCOUNTS } from '../../testing/site/entries';
import { expect, ROOT_BIND, test } from '../support/live';
import { entryPane, fill, more, open, press, write } from '../support/live-directory';

const ANA = person(1).dn;

test('a typed password is never stored in clear', async ({ page, liveServer }) => {
  const configBind = { kind: 'simple', dn: 'cn=admin,cn=config', password: 'config-secret' };
  const live = await liveServer({
    people: 4,
    parts: { config: `rootpw ${configBind.password}` },
    server: { configBind },
  });
  const { dn } = SERVICE_ACCOUNTS.mail;
  const copy = dn.replace('mail', 'copy');
  await open(page, live, dn);
  await more(page, 'Copy…');
  await fill(page, 'cn', 'copy');
  await fill(page, 'userPassword', 'typed secret');
  await write(page);
  expect(await live.search('-b', copy, 'userPassword')).toContain(`userPassword:: ${btoa('{SSHA}')}`);
  expect((await run('ldapwhoami', ['-x', '-H', live.url, '-D', copy, '-w', 'typed secret'])).status).toBe(0);

  await page.goto(`/s/${live.id}/config`);
  await page.getByRole('button', { name: 'Edit rootpw' }).click();
  await fill(page, 'Value', 'typed secret');
  const plan = page.waitForRequest((request) => request.postData()?.includes('olcRootPW') ?? false);
  await press(page, 'Show the plan');
  expect((await plan).postDataJSON().change.value).toMatch(/^\{SSHA\}/);
});

test('Back asks before it drops typed work', async ({ page, liveServer }) => {
  const live = await liveServer({ people: 4 });
  const answer = async (choice: 'dismiss' | 'accept', leave: () => Promise<unknown>) => {
    const asked = page.waitForEvent('dialog').then((question) => question[choice]());
    await Promise.all([asked, leave()]);
  };
  const back = () => page.evaluate(() => history.back());
  await page.goto(`/s/${live.id}/connection`);
  await page.getByLabel('Name', { exact: true }).fill('Renamed');
  const browse = () => page.getByRole('link', { name: 'Browse' }).click();
  await answer('dismiss', browse);
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('Renamed');
  await answer('accept', browse);

  await press(page, 'Edit');
  await fill(page, 'o', 'Typed');
  await answer('dismiss', back);
  await expect(page).toHaveURL(/directory/);
  await expect(page.getByLabel('o', { exact: true })).toHaveValue('Typed');
  await answer('accept', back);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Connection');
});

test('a search opens its only result, searches again, and takes a DN but no password', async ({
  page,
  liveServer,
}) => {
  const live = await liveServer({ people: 4 });
  await page.goto(`/s/${live.id}/directory`);
  await page.getByRole('textbox', { name: 'Search' }).fill('(title=Lead)');
  await press(page, 'Search');
  await expect(entryPane(page)).toContainText('user1@example.org');
  await live.client('ldapmodify', [], `dn: ${person(2).dn}\nchangetype: modify\nadd: title\ntitle: Lead\n`);
  await press(page, 'Search');
  await expect(page.getByText('2 entries')).toBeVisible();
  await expect(page.getByRole('button', { name: 'Edit' })).toBeHidden();

  const search = async (text: string) => {
    await page.getByRole('textbox', { name: 'Search' }).fill(text);
    await press(page, 'Search');
  };
  await search(person(3).dn);
  await expect(entryPane(page)).toContainText('user3@example.org');
  await search('(uidd=user3)');
  await expect(page.getByText('The schema has no uidd')).toBeVisible();
  await search('(userPassword=hunter2)');
  await expect(page.getByText('A password must stay out')).toBeVisible();
  expect(page.url()).not.toContain('hunter2');
});

test('a referral leads to the provider, and a changed name to Rename', async ({ page, liveServer }) => {
  const live = await liveServer({ people: 4, consumers: 1 });
  await open(page, live.consumers[0], ANA);
  await press(page, 'Edit');
  await fill(page, 'sn', 'Other');
  await press(page, 'Review LDIF');
  await press(page, 'Write');
  const provider = await page.getByRole('link', { name: 'Open on Live' }).getAttribute('href');

  await page.goto(provider!);
  await press(page, 'Edit');
  await fill(page, 'sn', 'Other');
  await fill(page, 'uid', 'ana');
  await press(page, 'Rename…');
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('uid=ana');
  // On a slow line, the rest of the edit must still go to the new name.
  await page.route('**/entry?dn=uid%3Dana*', async (route) => {
    await setTimeout(2000);
    await route.continue();
  });
  await press(page, 'Review LDIF');
  await press(page, 'Write');
  await expect(page.getByLabel('sn', { exact: true })).toHaveValue('Other');
  await expect(page.getByRole('dialog', { name: 'Rename or move' })).toBeHidden();
  await write(page);
  expect(await live.search('-b', ANA.replace('user1', 'ana'), 'sn')).toContain('sn: Other');
  await page.unrouteAll({ behavior: 'wait' });
});

test('an edit outlives the end of a personal bind', async ({ page, api, liveServer }) => {
  const live = await liveServer({ people: 4, server: { bind: null } });
  const bind = `/api/v1/servers/${live.id}/bind`;
  await api.admin.put(bind, { data: ROOT_BIND });
  await open(page, live, ANA);
  await press(page, 'Edit');
  await fill(page, 'sn', 'Typed');
  await press(page, 'Review LDIF');
  await api.admin.delete(bind);
  await press(page, 'Write');
  await page.getByLabel('Your DN').fill(ROOT_BIND.dn);
  await page.getByLabel('Password', { exact: true }).fill(ROOT_BIND.password);
  await press(page, 'Bind');
  await press(page, 'Write');
  await expect(entryPane(page)).toContainText('Typed');
});
