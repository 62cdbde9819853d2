import { LARGE_CONFIG, largeLdif, largePersonDn } from '../../testing/large-company';
import { expectAccessible } from '../support/accessibility';
import { expect, test } from '../support/fixtures';
import { choose, exportCsv, field, person, screen, service, verdict } from '../support/simulation';

test('the ladder lights the path, draws break and continue, and greys what is dead', async ({
  page,
  openWorkspace,
}) => {
  const config = `include core.schema
access to * by * search
database mdb
suffix o=x
directory /tmp
access to attrs=cn by * write
access to * by * =c continue by anonymous +x break by * read by users write
`;
  await openWorkspace(screen('access', { view: 'rules', as: '', entry: 'o=x', attribute: 'o' }), {
    files: { 'slapd.conf': config },
  });
  const lit = page.locator('[aria-current=step]');
  await expect(lit).toHaveText([/=c.*continue below/, /\+x.*break to rule 3/, /by \*search/]);
  await expect(page.getByText('by users', { exact: true })).toHaveCSS('text-decoration-line', 'line-through');
  await expect(page.getByText('Global rules')).toBeVisible();
  await expectAccessible(page);
  await page.getByLabel('Only the rules that apply').click();
  await expect(page.getByRole('listitem', { name: /^Rule/ })).toHaveCount(2);
});

test('the matrix merges equal rows, exports them all as text, and opens a cell’s path', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace(screen('access', { view: 'matrix', entry: person('mei') }));
  const own = page.getByRole('row').filter({ hasText: 'the entry itself' });
  await expect(own).toContainText('=wx');
  await expectAccessible(page);
  const csv = await exportCsv(page);
  expect(csv).toMatch(/^\ufeff"identity","entry",/);
  expect(csv).toContain(`"'=wx"`);
  expect(csv).toContain('"revision 1 of Sample company","directory.ldif, 212 entries"');
  expect(csv.trimEnd().split('\r\n')).toHaveLength(1 + 153);

  await own.getByRole('button', { name: '=wx on userPassword' }).click();
  await expect(verdict(page)).toContainText(`${person('mei')} can write userPassword`);
});

test('one click answers each common question', async ({ page, openWorkspace }) => {
  await openWorkspace('access');
  const summary = page.getByRole('status', { name: 'Summary' });
  await page.getByRole('button', { name: 'Who can log in?' }).click();
  await expect(summary).toHaveText('149 of 152 identities can log in');
  const many = page.getByRole('group', { name: 'Identities' }).filter({ hasText: 'uid=priya' });
  await many.press('ArrowDown');
  await expect(many.getByRole('button').first()).toBeFocused();
  await page.keyboard.press('Tab');
  await expect(many.locator(':focus')).toHaveCount(0);

  await page.getByRole('button', { name: 'Who can read passwords?' }).click();
  await expect(summary).toContainText('4 of 153 identities can read userPassword');
  await expectAccessible(page);
  const csv = await exportCsv(page);
  expect(csv).toContain(`"${service('backup')}","allowed","read"`);
  expect(csv).toMatch(/^\ufeff"identity","verdict","access","reason","conditions","question","revision",/);
  expect(csv).toContain('"Who can read userPassword of any entry, over any connection?","revision 1 of');
  await page.getByRole('button', { name: service('backup') }).click();
  await expect(verdict(page)).toContainText(`${service('backup')} can read userPassword`);

  await page.getByRole('button', { name: 'Who can change a group?' }).click();
  await expect(summary).toHaveText(/^151 of 153 identities can write member .*148 of them only in part$/);
  const inPart = page.getByRole('region', { name: 'Can in part' });
  await expect(inPart).toContainText('Own DN only');
  await inPart.getByRole('button', { name: person('mei') }).click();
  await expect(verdict(page)).toContainText(`${person('mei')} can write`);
  await expect(field(page, 'Value')).toHaveValue(person('mei'));

  await page.getByRole('button', { name: 'What does anonymous see?' }).click();
  await expect(page.getByRole('region', { name: 'Tree' })).toContainText('Has read on 0 of 212 entries');
});

test('the tree is coloured by one identity’s access, and a row opens its path', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace(screen('access', { view: 'tree', as: person('priya') }));
  await expect(page.getByRole('treeitem', { name: /ou=groups/ })).toContainText('read');
  const alumni = page.getByRole('treeitem', { name: /ou=alumni/ });
  await expect(alumni).toContainText('none');
  await expectAccessible(page);
  await alumni.click();
  await expect(verdict(page)).toContainText('cannot read the entry ou=alumni');
});

test('50,000 entries and 60 rules stay short on the page, and work can be cancelled', async ({
  page,
  openWorkspace,
}) => {
  test.slow();
  const patient = expect.configure({ timeout: 60_000 });
  const id = await openWorkspace('settings', {
    files: { 'slapd.conf': LARGE_CONFIG },
    ldif: largeLdif(50_000),
  });
  // The first download never ends, so there is something to cancel.
  let onHeld;
  const held = new Promise((resolve) => (onHeld = resolve));
  await page.route('**/dataset?*', () => onHeld(), { times: 1 });
  await page.goto(
    `/w/${id}/${screen('access', { view: 'who', entry: largePersonDn(55), attribute: 'mail' })}`,
  );
  await held;
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByText('The simulation was cancelled.')).toBeVisible();
  await page.getByRole('button', { name: 'Try again' }).click();

  await patient(page.getByRole('status', { name: 'Summary' })).toContainText('1,784 of 49,943 identities');
  await choose(page, 'Matrix');
  await patient(page.getByRole('row')).toHaveCount(7);
  await choose(page, 'Tree');
  await patient(page.getByRole('treeitem', { selected: true })).toContainText('uid=user55');
  expect(await page.getByRole('treeitem').count()).toBeLessThan(100);
  await choose(page, 'Ask');
  await expect(field(page, 'Attribute')).toHaveValue('mail');
  await patient(page.getByRole('button', { name: '56 rules do not apply' })).toBeVisible();
});
