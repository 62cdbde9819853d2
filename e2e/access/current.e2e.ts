import { expect, test } from '../support/fixtures';
import { choose, enter, exportCsv, field, screen, verdict } from '../support/simulation';

const files = {
  'slapd.conf': `include core.schema
authz-policy to
database mdb
suffix o=x
directory /tmp
require authc
access to attrs=description val=open by * write
access to dn.base="cn=b,o=x" attrs=entry by * none
access to attrs=sn by * write
access to * by * read
`,
};
const account = (cn) => `\ndn: cn=${cn},o=x\nobjectClass: person\nsn: ${cn}\nuserPassword: x\n`;
const ldif = `dn: o=x\nobjectClass: organization\n${account('a')}${account('b')}`;
const question = { as: 'cn=a,o=x', entry: 'cn=a,o=x', attribute: 'description', level: 'write' };
const soft = expect.configure({ soft: true });

test('an answer is that to the question on the screen', async ({ page, openWorkspace }) => {
  await openWorkspace(screen('access', question), { files, ldif });
  const outOfDate = page.locator('[data-out-of-date]');

  await test.step('it fades while a field is being changed', async () => {
    await expect(verdict(page)).toContainText('Denied');
    await field(page, 'Value').fill('open');
    await soft(outOfDate).toContainText('Denied');
    await field(page, 'Value').press('Enter');
    await expect(verdict(page)).toContainText('Allowed');
    await expect(outOfDate).toHaveCount(0);
  });

  await test.step('Rules shows the value that it uses, and Tree uses none', async () => {
    await choose(page, 'Rules');
    await expect(page.getByRole('region', { name: 'Rules' })).toBeVisible();
    await soft(field(page, 'Value')).toHaveValue('open');
    await choose(page, 'Tree');
    await expect(page.getByRole('region', { name: 'Tree' })).toBeVisible();
    await soft(verdict(page)).toContainText('Denied');
  });

  await test.step('a mistyped record or number has no answer', async () => {
    await choose(page, 'Ask');
    await choose(page, 'Modify');
    await expect(verdict(page)).toContainText('The modify ends');
    await field(page, 'Change, as LDIF').fill('dn: cn=a,o=x\nchangetype: modfy\n');
    await field(page, 'Change, as LDIF').blur();
    await soft(verdict(page)).toBeHidden();
    await choose(page, 'Search');
    await expect(verdict(page)).toContainText('The search ends');
    await enter(page, 'Filter', '(userPassword=hunter2)');
    await soft(page.getByText('A password must stay out')).toBeVisible();
    soft(page.url()).not.toContain('hunter2');
    await enter(page, 'Filter', '(cn=a)');
    await enter(page, 'Size limit', '1o');
    await soft(verdict(page)).toBeHidden();
  });

  await test.step('Pin and Export take the last keystroke', async () => {
    await choose(page, 'One check');
    await expect(verdict(page)).toContainText('Allowed');
    // Both in one task, so that the page cannot catch up in between.
    const leaveFieldFor = (name) =>
      page.getByRole('button', { name, exact: true }).evaluate((button: HTMLElement) => {
        button.focus();
        button.click();
      });
    await field(page, 'Value').fill('shut');
    await leaveFieldFor('Pin');
    await soft(page.getByText(/^Pinned .*cannot write/)).toBeVisible();
    await choose(page, 'Who can');
    await expect(page.getByRole('status', { name: 'Summary' })).toHaveText(
      /^2 of 3.*2 of them only in part$/,
    );
    await field(page, 'Attribute').fill('sn');
    soft(await exportCsv(page, () => leaveFieldFor('Export CSV'))).toContain('"cn=a,o=x","allowed"');
  });

  await test.step('the connection names all that is set', async () => {
    await field(page, 'Over').selectOption('chosen');
    await page.getByRole('button', { name: /^Connection/ }).click();
    await enter(page, 'Client host name', 'gate.example');
    await soft(page.getByRole('button', { name: /^Connection/ })).toContainText('gate.example');
  });
});

test('what stands in the way of the rules, or cannot be known, is said', async ({ page, openWorkspace }) => {
  const id = await openWorkspace(screen('directory', { as: '' }), { files, ldif });
  const open = (name, query) => page.goto(`/w/${id}/${screen(name, query)}`);
  await soft(page.getByText(/refuses the search.*Anonymous requests are refused/)).toBeVisible();
  await soft(page.getByRole('treeitem')).toHaveCount(0);

  await open('access', { ...question, entry: 'cn=b,o=x', attribute: 'sn', level: 'read' });
  await expect(verdict(page)).toContainText('Allowed');
  await soft(verdict(page)).toContainText('cannot read the entry itself');
  await choose(page, 'Matrix');
  await soft(page.getByText(/refuses the search.*Anonymous requests are refused/)).toBeVisible();

  await open('identity', { view: 'proxy', as: 'cn=a,o=x', to: 'cn=b,o=x' });
  await expect(verdict(page)).toBeVisible();
  await soft(verdict(page)).toContainText('Undetermined');
  await soft(page.getByRole('region', { name: 'Who may act as whom' })).toContainText(
    'The dataset lacks authzTo',
  );
  await choose(page, 'Login names');
  await choose(page, 'Client certificate');
  await page.getByLabel('The certificate’s subject').fill('subject=C = DE, O = "Acme, Inc.", CN = x');
  await page.keyboard.press('Enter');
  await soft(verdict(page)).toContainText(String.raw`becomes cn=x,o=acme\2C inc.,c=de`);
});
