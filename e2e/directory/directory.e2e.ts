import { expectAccessible } from '../support/accessibility';
import { chooseFiles, goTo, replaceLine, textFile } from '../support/editor';
import { BO, EXAMPLE, EXAMPLE_LDIF } from '../support/example';
import { expect, test } from '../support/fixtures';
import { choose, enter, field, person, screen } from '../support/simulation';

const entryPane = (page) => page.getByRole('region', { name: 'Entry' });

test('the tree opens by mouse and keyboard, and values link to their entries', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('directory');
  await page.getByRole('treeitem', { name: /ou=groups/ }).click();
  await expect(page.getByText(String.raw`cn=Research\, Design \+ Test`)).toBeVisible();
  await page.keyboard.press('ArrowDown');
  await expect(entryPane(page).getByRole('heading')).toContainText('cn=admins');
  const member = entryPane(page).getByRole('button', { name: person('kim') });
  await member.selectText();
  expect(await page.evaluate(() => String(getSelection()).trim())).toBe(person('kim'));
  await member.click();
  await expect(page.getByRole('treeitem', { selected: true })).toContainText('uid=kim');
  await expect(page.getByRole('row', { name: /userPassword/ })).toContainText('hidden');
  await expectAccessible(page);
  await page.reload();
  await expect(entryPane(page).getByRole('heading')).toHaveText(person('kim'));
});

test('search takes a name or a filter, and marks a malformed one', async ({ page, openWorkspace }) => {
  await openWorkspace('directory');
  await enter(page, 'Search', 'LEFÈVRE');
  await page.getByRole('treeitem', { name: /Renée/ }).click();
  await expect(page.getByRole('row', { name: /^sn/ })).toContainText('Lefèvre');
  await enter(page, 'Search', '(&(objectClass=person)(departmentNumber=HR))');
  await expect(page.getByRole('treeitem')).toHaveCount(6);
  await field(page, 'Search').fill('(cn=a**)');
  await expect(page.locator('mark')).toHaveText('**');
});

test('view as hides the entries and values that the rules hide', async ({ page, openWorkspace }) => {
  await openWorkspace(screen('directory', { dn: person('mei') }));
  await expect(page.getByRole('row', { name: /homePhone/ })).toBeVisible();
  await choose(page, 'View as…');
  await expect(field(page, 'View as')).toHaveValue(person('jonas'));
  await enter(page, 'View as', '');
  await expect(page.getByText('No entry is visible.')).toBeVisible();
  await enter(page, 'View as', person('priya'));
  await expect(page.getByRole('row', { name: /^mail/ })).toBeVisible();
  await expect(page.getByRole('row', { name: /homePhone|userPassword/ })).toHaveCount(0);
  await enter(page, 'Search', '(ou=alumni)');
  await expect(page.getByText('No entry matches.')).toBeVisible();
  await enter(page, 'Search', '(uid=*)');
  await expect(page.getByText('100 entries · cut off by a size limit')).toBeVisible();
});

test('an upload becomes the dataset, a malformed one changes nothing, and values stay text', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('directory', { files: { 'slapd.conf': 'include core.schema\n' } });
  const markup = '<img src=x onerror=alert(1)>';
  const ldif = `dn: o=Café\r\nobjectClass: organization\r\ndescription: ${markup}\r\nshoeSize: 9\r\naudio:: /w==\r\n`;
  await chooseFiles(page, 'Upload LDIF', [textFile('data.ldif', Buffer.from(`\ufeff${ldif}`, 'utf16le'))]);
  await expect(page.getByRole('row', { name: /description/ })).toContainText(markup);
  await expect(page.getByRole('row', { name: /shoeSize/ })).toContainText('not in the schema');
  await expect(page.getByRole('row', { name: /audio/ })).toContainText('Binary data, 1 byte');
  await page.getByRole('button', { name: '1 entry would not load' }).click();
  await expect(page.getByRole('dialog')).toContainText('The schema has no attribute shoeSize');
  await page.keyboard.press('Escape');

  await chooseFiles(page, 'Replace dataset', [textFile('bad.ldif', 'dn: o=y\nno colon\n')]);
  await expect(page.getByRole('dialog')).toContainText('bad.ldif, line 2');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('treeitem')).toHaveText('o=Café');
});

test('the findings tell which entries would no longer load under a draft', async ({
  page,
  openWorkspace,
}) => {
  const orphan = 'dn: cn=cy,ou=users,dc=example,dc=org\nobjectClass: device\ncn: cy\n';
  await openWorkspace('editor', { ...EXAMPLE, ldif: `${EXAMPLE_LDIF}\n${orphan}` });
  await replaceLine(page, 3, '# no inetorgperson');
  await goTo(page, 'Directory');
  await page.getByRole('button', { name: '2 entries would no longer load' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('row', { name: /uid=bo/ })).toContainText(
    'It comes with inetorgperson.schema',
  );
  await expect(dialog.getByRole('row', { name: /cn=cy/ })).toContainText('Fails with 32');
  await expectAccessible(page);
  await dialog.getByRole('link', { name: BO }).click();
  await expect(entryPane(page).getByRole('heading')).toHaveText(BO);
  await goTo(page, 'Upgrade');
  await expect(page.getByRole('region', { name: 'Entries' })).toContainText('3 entries');
  await expectAccessible(page);
});
