import { LARGE_CONFIG, largeLdif } from '../../testing/large-company';
import { expectAccessible } from '../support/accessibility';
import { editorLines, goTo, moveToLine, problems, replaceLine, save } from '../support/editor';
import { expect, test } from '../support/fixtures';
import { person, screen, verdict } from '../support/simulation';

const LDIF = `dn: dc=example,dc=com
objectClass: domain
dc: example

dn: ou=people,dc=example,dc=com
objectClass: organizationalUnit
ou: people
${['ann', 'bob', 'cy'].map((uid) => `\ndn: ${person(uid)}\nobjectClass: account\nobjectClass: simpleSecurityObject\nuid: ${uid}\nuserPassword: x\n`).join('')}`;

const CONFIG = `include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
database ldif
suffix "dc=example,dc=com"
directory /var/lib/ldap
access to attrs=userPassword by self write by anonymous auth
access to * by users read by anonymous auth
`;

const impact = (page) => page.getByRole('region', { name: 'Impact' });
const openSave = (page) => page.getByRole('button', { name: 'Save', exact: true }).click();

async function moveLine(page, line, key) {
  await moveToLine(page, line);
  await page.keyboard.press(`Alt+${key}`);
}

test('a moved rule is told in a sentence, breaks a pinned answer, and is mended', async ({
  page,
  openWorkspace,
}) => {
  const question = { as: person('ann'), entry: person('bob'), attribute: 'userPassword', level: 'read' };
  await openWorkspace(screen('access', question), { files: { 'slapd.conf': CONFIG }, ldif: LDIF });
  await expect(verdict(page)).toContainText('Denied');
  await page.getByRole('button', { name: 'Pin' }).click();
  await expect(page.getByText('Pinned as an expectation')).toBeVisible();
  await page.getByRole('button', { name: 'Pin' }).click();
  await expect(page.getByText('pinned already')).toBeVisible();

  await goTo(page, 'Editor');
  await openSave(page);
  await expect(impact(page)).toContainText('No access changed');
  await page.keyboard.press('Escape');
  await save(page, 'Pin');

  await moveLine(page, 7, 'ArrowUp');
  const broken = problems(page).getByRole('listitem').filter({ hasText: 'broken-expectation' });
  await expect(broken).toContainText('“uid=ann cannot read userPassword of uid=bob” no longer holds');
  await expect(broken).toContainText('slapd.conf:6');

  await openSave(page);
  await expect(page.getByRole('dialog')).toContainText('1 expectation is not met');
  await impact(page)
    .getByRole('button', { name: /gains? read on userPassword/ })
    .first()
    .click();
  await expect(impact(page).getByRole('group', { name: 'Entries' })).toContainText('uid=bob');
  await expect(impact(page).getByRole('region', { name: 'Lines responsible' })).toContainText(
    'by users read',
  );
  await expect(impact(page).getByRole('region', { name: 'Example: before' })).toContainText('cannot read');
  await expect(impact(page).getByRole('region', { name: 'Example: after' })).toContainText('can read');
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  await save(page, 'Move the rule');

  await goTo(page, 'Expectations');
  await page.getByRole('button', { name: 'Counter-example' }).click();
  await expect(page.getByRole('region', { name: 'Results' })).toContainText(/Broken.*by users read/);
  await expectAccessible(page);

  await goTo(page, 'History');
  await expect(impact(page)).toContainText(/gains? read on userPassword/);
  await page.getByLabel('Compare to').selectOption('2');
  await page.getByRole('button', { name: 'Restore revision 2' }).click();
  await expect(impact(page.getByRole('dialog'))).toContainText(/(loses?|no longer) read/);
  await page.keyboard.press('Escape');

  await goTo(page, 'Editor');
  await expect(broken).toBeVisible();
  await moveLine(page, 6, 'ArrowDown');
  await expect(broken).toBeHidden();
  await goTo(page, 'Expectations');
  await expect(page.getByRole('region', { name: 'Results' })).toContainText('1 of 1 expectation holds');
  await page.getByRole('button', { name: 'Unpin' }).click();
  await expect(page.getByText('Nothing is pinned yet')).toBeVisible();
});

test('Who can is pinned whole, and mistakes on either side are named', async ({ page, openWorkspace }) => {
  const question = { view: 'who', entry: person('priya'), attribute: 'userPassword', level: 'read' };
  await openWorkspace(screen('access', question));
  await page.getByRole('button', { name: 'Pin' }).click();
  await expect(page.getByText('Pinned as an expectation')).toBeVisible();
  await goTo(page, 'Expectations');
  await expect(page.getByRole('region', { name: 'Results' })).toContainText('4 of 4 expectations hold');

  await page.getByRole('link', { name: 'Open the file' }).click();
  await expect(editorLines(page)).toContainText('expectations:');
  await replaceLine(page, 2, 'verzion: 1');
  await expect(problems(page)).toContainText(/There is no field "verzion" here. expectations.yaml:2/);

  await page.getByRole('button', { name: 'slapd.conf', exact: true }).click();
  await replaceLine(page, 1, 'acess to *');
  await openSave(page);
  await expect(impact(page)).toContainText('The new side has errors');
  await expect(impact(page)).not.toContainText(/gains|loses/);
});

test('a long impact shows its progress and can be cancelled @long', async ({ page, openWorkspace }) => {
  test.slow();
  await openWorkspace('editor', { files: { 'slapd.conf': LARGE_CONFIG }, ldif: largeLdif(50_000) });
  const line = LARGE_CONFIG.split('\n').findIndex((text) => text.startsWith('access')) + 1;
  await moveToLine(page, line, 'Home');
  await page.keyboard.insertText('access to attrs=mail by * read\n');
  // Clicked from inside the page, since the work may end before a click from outside arrives.
  await page.evaluate(() => {
    const observer = new MutationObserver(() => {
      const bar = document.querySelector('[aria-label=Impact] progress');
      if (!bar) return;
      observer.disconnect();
      bar.parentElement.querySelector('button').click();
    });
    observer.observe(document.body, { childList: true, subtree: true });
  });
  await openSave(page);
  await expect(impact(page)).toContainText('The simulation was cancelled.', { timeout: 60_000 });
  await impact(page).getByRole('button', { name: 'Try again' }).click();
  await expect(impact(page)).toContainText('Anonymous gains read on mail', { timeout: 90_000 });
});
