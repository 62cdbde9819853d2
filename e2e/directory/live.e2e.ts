import { PEOPLE, PEOPLE_COUNT, SERVICE_ACCOUNTS, person, team } from '../../testing/site/entries';
import { expectAccessible } from '../support/accessibility';
import { createWorkspace, json } from '../support/api';
import { expect, LIVE_SUFFIX, test } from '../support/live';
import { chooseFile, entryPane, fill, more, open, press, write } from '../support/live-directory';

const { dn: ANA, password: USER_PASSWORD } = person(1);
const SCHEMAS = ['core', 'cosine', 'nis', 'inetorgperson', 'dyngroup'].map(
  (name) => `include ${name}.schema\n`,
);
const WORKSPACE = {
  files: {
    'slapd.conf': `${SCHEMAS.join('')}moduleload memberof\nmoduleload ppolicy
database mdb\nsuffix ${LIVE_SUFFIX}\ndirectory /var/lib/ldap\n`,
  },
};
const AWKWARD = `Zoë, "Z" + a/b`;
const MARKUP = '<img src=x onerror=alert(1)>';
const PHOTO = Buffer.from([0xff, 0xd8, 0, 1, 0xfe, 0x80, 10, 13]);

async function scrollTo(list, target) {
  await expect(async () => {
    await list.evaluate((element) => (element.scrollTop = element.scrollHeight));
    await expect(target).toBeVisible({ timeout: 500 });
  }).toPass({ timeout: 60_000 });
}

test('an entry with an awkward name is made, edited, moved and deleted', async ({ page, liveServer }) => {
  const live = await liveServer({ people: 4 });
  const find = (...attributes) => live.search('-b', LIVE_SUFFIX, `(cn=${AWKWARD})`, ...attributes);
  await open(page, live, PEOPLE);
  await press(page, 'New');
  await press(page, 'Person with a Unix account');
  await page.getByLabel('Named by').selectOption('cn');
  const fields = { cn: AWKWARD, sn: MARKUP, uid: 'zoe', gidNumber: '100', homeDirectory: '/home/zoe' };
  for (const [name, value] of Object.entries(fields)) await fill(page, name, value);
  await write(page);
  await expect(entryPane(page)).toContainText(MARKUP);
  expect(await find('uidNumber')).toContain('uidNumber: 10005');
  await expectAccessible(page);

  await press(page, 'Edit');
  for (const name of ['jpegPhoto', 'description;lang-fr']) {
    await fill(page, 'Another attribute', name);
    await press(page, 'Add attribute');
  }
  await fill(page, 'description;lang-fr', 'bonjour');
  await chooseFile(page, 'Add a file to jpegPhoto', PHOTO);
  await expect(page.getByAltText('The stored picture')).toBeAttached();
  await write(page);
  expect(await find()).toContain(`jpegPhoto:: ${PHOTO.toString('base64')}\n`);
  expect(await find()).toContain('description;lang-fr: bonjour\n');
  await expect(entryPane(page).getByRole('link', { name: 'Download' })).toHaveAttribute(
    'href',
    `data:image/jpeg;base64,${PHOTO.toString('base64')}`,
  );
  await press(page, 'Undo');
  await expect.poll(find).not.toMatch(/jpegPhoto|bonjour/);

  await more(page, 'Set password…');
  await fill(page, 'New password', 'a new one');
  await fill(page, 'Once more', 'a new one');
  await press(page, 'Set password');
  await expect.poll(find).toContain(`userPassword:: ${btoa('{SSHA}')}`);
  await more(page, 'Test a password…');
  await fill(page, 'Password', 'a wrong one');
  await press(page, 'Test');
  await expect(page.getByRole('dialog').getByRole('alert')).toBeVisible();
  await fill(page, 'Password', 'a new one');
  await press(page, 'Test');
  await expect(page.getByText('The server accepts this password.')).toBeVisible();

  await more(page, 'Rename or move…');
  await fill(page, 'Parent', ANA);
  await write(page);
  expect(await live.search('-b', ANA, '-s', 'one', 'uid')).toContain('uid: zoe');

  await open(page, live, ANA);
  await more(page, 'Delete…');
  await press(page, 'Delete 2 entries');
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(await live.search('-b', LIVE_SUFFIX, '(|(uid=user1)(uid=zoe))')).toBe('');
});

test('an edit outlives a restart, and does not overwrite a concurrent one', async ({ page, liveServer }) => {
  const live = await liveServer({ people: 4 });
  await open(page, live, ANA);
  await press(page, 'Edit');
  await fill(page, 'mail', 'new@example.org');
  await press(page, 'Review LDIF');
  await expect(page.getByRole('region', { name: 'LDIF' })).toHaveText(
    `dn: ${ANA} changetype: modify delete: mail mail: user1@example.org - add: mail mail: new@example.org -`,
  );
  await live.stop();
  await press(page, 'Write');
  await expect(page.getByRole('dialog').getByRole('alert')).toBeVisible();
  await live.start();
  await live.client('ldapmodify', [], `dn: ${ANA}\nchangetype: modify\nreplace: sn\nsn: Theirs\n`);
  await press(page, 'Write');
  await expect(page.getByText('Somebody else has changed this entry')).toBeVisible();
  expect(await live.search('-b', ANA)).toContain('mail: user1@example.org');
  await press(page, 'Redo my edit on their version');
  await expect(page.getByText('Somebody else has changed this entry')).toBeHidden();
  await press(page, 'Write');
  await expect(entryPane(page)).toContainText('new@example.org');
  const stored = await live.search('-b', ANA, 'sn', 'mail');
  expect(stored).toContain('sn: Theirs');
  expect(stored).toContain('mail: new@example.org');

  await test.step('their change of the same attribute is shown in the form', async () => {
    await press(page, 'Edit');
    await fill(page, 'mail', 'mine@example.org');
    await press(page, 'Review LDIF');
    await live.client(
      'ldapmodify',
      [],
      `dn: ${ANA}\nchangetype: modify\nreplace: mail\nmail: theirs@example.org\n`,
    );
    await press(page, 'Write');
    await press(page, 'Redo my edit on their version');
    await expect(page.getByText('They changed mail too, to “theirs@example.org”')).toBeVisible();
    await expect(page.getByRole('dialog').getByLabel('mail', { exact: true })).toHaveCount(2);
    await expectAccessible(page);
  });
});

test('a size limit shows in the tree, a search, an export and a snapshot', async ({
  page,
  api,
  liveServer,
}) => {
  const bind = SERVICE_ACCOUNTS.login;
  const workspaceId = await createWorkspace(api.admin, WORKSPACE);
  const live = await liveServer({ server: { bind, workspaceId } });
  const notice = "Cut short by the server's size limit.";
  await open(page, live, ANA);
  await scrollTo(page.getByRole('tree'), page.getByText(notice));
  const line = `limits dn.exact="${bind.dn}" size=unlimited`;
  await press(page, 'Show the line that lifts the limit');
  await expect(page.getByText(line)).toBeVisible();
  await expect(page.getByText(`olcLimits: {0}dn.exact="${bind.dn}"`)).toBeVisible();
  await press(page, 'Build a filter');
  await fill(page, 'Attribute', 'gidNumber');
  await fill(page, 'Value', '100');
  await page.getByRole('dialog').getByRole('button', { name: 'Search' }).click();
  const results = page.getByRole('group', { name: 'Search results' });
  await expect(results).toContainText('user1@example.org');
  await scrollTo(results, page.getByText(notice));
  await press(page, 'Show the line that lifts the limit');
  await expect(page.getByText(line)).toBeVisible();
  await press(page, 'Saved');
  await page.getByRole('menuitem', { name: 'Save this search…' }).click();
  await fill(page, 'Name', 'Samples');
  await press(page, 'Save');
  await press(page, 'Back to the tree');
  await press(page, 'Saved');
  await page.getByRole('menuitem', { name: 'Samples' }).click();
  for (const name of ['Export LDIF', 'Export CSV']) {
    const url = await page.getByRole('link', { name }).getAttribute('href');
    expect(await (await api.admin.get(url)).text()).toContain(`${notice} To lift it`);
  }

  await open(page, live, ANA);
  await press(page, 'Edit');
  await fill(page, 'sn', 'Other');
  await press(page, 'Review LDIF');
  await press(page, 'Write');
  const why = await page.getByRole('link', { name: 'Why?' }).getAttribute('href');
  await json(api.admin.post(`/api/v1/servers/${live.id}/snapshot`, { data: { workspaceId } }));
  const { dataset } = await json(api.admin.get(`/api/v1/workspaces/${workspaceId}`));
  expect(dataset.snapshot).toMatchObject({ takenAs: bind.dn, complete: false });
  page.on('dialog', (dialog) => dialog.accept());
  await page.goto(why);
  await expect(page.getByRole('radio', { name: 'Modify' })).toBeChecked();
  await expect(page.getByText('The dataset is incomplete: its snapshot was cut short')).toBeVisible();
  await press(page, 'Who can log in?');
  await expect(page.getByRole('status', { name: 'Summary' })).toContainText('in the incomplete dataset');
});

test('an import has a dry run, a long folder pages, and secrets stay back', async ({
  page,
  api,
  liveServer,
}) => {
  const unit = (name) => `dn: ou=${name},${PEOPLE}\nobjectClass: organizationalUnit\nou: ${name}\n`;
  const live = await liveServer({ entries: unit('old') });
  await open(page, live, ANA);
  const folder = page.getByRole('treeitem', { name: /ou=people/ });
  await expect(folder).toContainText('400+');
  await scrollTo(page.getByRole('tree'), page.getByRole('treeitem', { name: `uid=user${PEOPLE_COUNT}` }));

  const child = `dn: cn=kim,ou=new,${PEOPLE}\nobjectClass: person\nsn: Park\nroomNumber: 7\nobjectClass: inetOrgPerson\n`;
  await press(page, 'Import LDIF…');
  await chooseFile(page, 'Choose a file', Buffer.from([unit('new'), unit('old'), child].join('\n')));
  await press(page, 'Dry run');
  await expect(page.getByText('3 records: 2 would succeed, 1 refused')).toBeVisible();
  await expect(page.getByText('Would succeed after the earlier records')).toBeVisible();
  await expectAccessible(page);
  expect(await live.search('-b', PEOPLE, '(ou=new)')).toBe('');
  await press(page, 'Import');
  await expect(page.getByText('3 records: 1 written, 1 refused')).toBeVisible();
  expect(await live.search('-b', PEOPLE, '(ou=new)')).toContain('ou: new');
  await press(page, 'Close');

  await press(page, 'View as…');
  await fill(page, 'DN', SERVICE_ACCOUNTS.mail.dn);
  await press(page, 'View');
  await expect(entryPane(page)).not.toContainText('Number 1');
  await expect(entryPane(page)).toContainText('user1@example.org');

  const get = (role, path) => api[role].get(`/api/v1/servers/${live.id}/${path}`);
  expect(await (await get('editor', 'export')).text()).toContain(USER_PASSWORD);
  for (const path of [
    'export',
    'export?format=csv&columns=2.5.4.35',
    `entry?dn=${ANA}`,
    'entries?columns=userPassword',
  ]) {
    const text = await (await get('viewer', path)).text();
    expect(text).toContain(ANA);
    expect(text).not.toContain(USER_PASSWORD);
  }
  expect((await get('viewer', 'entries?filter=(userPassword=x)')).status()).toBe(403);
});

test('an entry is copied and renamed, shows its groups, and lands in a snapshot', async ({
  page,
  api,
  liveServer,
}) => {
  const staff = team('support');
  const live = await liveServer({ people: 4 });
  const workspaceId = await createWorkspace(api.admin, WORKSPACE);
  await open(page, live, ANA);
  await expect(entryPane(page)).toContainText(new RegExp(`Member of.*${staff}`));

  await more(page, 'Copy…');
  await fill(page, 'uid', 'cy');
  await fill(page, 'mail', 'cy@example.org');
  await fill(page, 'uidNumber', '20000');
  await write(page);
  await expect(entryPane(page)).toContainText(`uid=cy,${PEOPLE}`);
  await more(page, 'Rename or move…');
  await fill(page, 'Name', 'uid=Cé\\, \\+1');
  await write(page);
  const copy = await live.search('-b', PEOPLE, '(uid=Cé, +1)');
  expect(copy).toContain('sn: Number 1');
  expect(copy).not.toMatch(/uid: cy|userPassword/);

  await press(page, 'Snapshot…');
  await page.getByRole('dialog').getByLabel('Workspace').selectOption(workspaceId);
  await expect(page.getByRole('dialog')).toContainText('Unless your bind is the rootdn');
  await press(page, 'Replace the dataset');
  await expect(page.getByText('The snapshot is taken.')).toBeVisible();
  await page.goto(`/w/${workspaceId}/directory?dn=${encodeURIComponent(staff)}`);
  await expect(entryPane(page)).toContainText(ANA);
});
