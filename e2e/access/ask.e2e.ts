import { expectAccessible } from '../support/accessibility';
import { editorLines, goTo, replaceLine } from '../support/editor';
import { expect, test } from '../support/fixtures';
import { choose, enter, field, person, screen, SUFFIX, verdict } from '../support/simulation';

test('a question is denied and explained, and follows the pickers and the connection', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('access');
  await expect(verdict(page)).toContainText('Denied');
  await expect(page.getByRole('region', { name: 'Path' })).toContainText('by * none');
  await expect(page.getByRole('group', { name: 'Check it on a server' })).toContainText('homePhone/read');
  await expectAccessible(page);

  await field(page, 'Who').fill('sofia');
  await expect(page.getByRole('option').filter({ hasText: person('sofia') })).toBeVisible();
  await page
    .getByRole('option')
    .filter({ hasText: person('sofia') })
    .click();
  await enter(page, 'Attribute', 'userPassword');
  await field(page, 'Access').selectOption('write');
  await expect(verdict(page)).toContainText(`${person('sofia')} cannot write userPassword`);

  await page.getByRole('button', { name: /^Connection/ }).click();
  await enter(page, 'TLS strength', '256');
  await expect(verdict(page)).toContainText('Allowed');
  await page.reload();
  await expect(verdict(page)).toContainText('Allowed');
});

test('a step leads to its line, and the verdict follows the unsaved draft', async ({
  page,
  openWorkspace,
}) => {
  const config = 'include core.schema\ndatabase mdb\nsuffix o=x\ndirectory /tmp\naccess to *\n  by * auth\n';
  await openWorkspace(screen('access', { as: '', entry: 'o=x' }), {
    files: { 'slapd.conf': config },
    ldif: 'dn: o=x\nobjectClass: organization\n',
  });
  await expect(verdict(page)).toContainText('Denied');
  await page.getByRole('link', { name: 'line 6' }).click();
  await expect(editorLines(page)).toContainText('by * auth');
  await replaceLine(page, 6, '  by * raed');
  await goTo(page, 'Access');
  await expect(page.getByRole('link', { name: 'Open line 6' })).toBeVisible();
  await expect(verdict(page)).toContainText('Undetermined');
  await page.getByRole('link', { name: 'Open line 6' }).click();
  await replaceLine(page, 6, '  by * read');
  await goTo(page, 'Access');
  await expect(verdict(page)).toContainText('Allowed');
  await expect(page.getByText('Unsaved draft')).toBeVisible();
});

test('each operation ends in slapd’s result code', async ({ page, openWorkspace }) => {
  await openWorkspace(screen('access', { as: person('mei'), entry: person('priya'), attribute: 'mail' }));
  await choose(page, 'Bind');
  await expect(verdict(page)).toContainText('Result 0: success');

  await choose(page, 'Compare');
  await enter(page, 'Value', 'PRIYA@example.com');
  await expect(verdict(page)).toContainText('Result 6: compareTrue');

  await choose(page, 'Search');
  await enter(page, 'Filter', '(objectClass=person)');
  await expect(verdict(page)).toContainText('Result 4: sizeLimitExceeded');
  await expect(page.getByRole('region', { name: 'Returned' })).toContainText('of 100 entries');
  await expect(page.getByRole('group', { name: 'Check it on a server' })).toContainText(
    `-s sub '(objectClass=person)'`,
  );
  await expectAccessible(page);

  for (const change of ['Add', 'Modify', 'Rename', 'Delete']) {
    await choose(page, change);
    await expect(verdict(page)).toContainText(`The ${change.toLowerCase()} ends with 50`);
    await expect(page.getByRole('img', { name: 'failed' }).first()).toBeVisible();
  }
  await field(page, 'Change, as LDIF').fill(
    `dn: ${person('mei')}\nchangetype: modify\nreplace: userPassword\nuserPassword: s3cret-and-long\n`,
  );
  await field(page, 'Change, as LDIF').blur();
  await expect(verdict(page)).toContainText('The modify ends with 0');
  expect(page.url()).not.toContain('s3cret');
});

test('bad input is marked where it is typed, and an unknown identity is answered with its assumption', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace(screen('access', { attribute: 'mail' }));
  await enter(page, 'Who', `cn=Doe, Jane,${SUFFIX}`);
  await expect(field(page, 'Who')).toHaveAttribute('aria-invalid', 'true');
  await expect(page.locator('mark')).toHaveText('Jane');
  await expect(verdict(page)).toBeHidden();

  await enter(page, 'Who', person('nobody'));
  await expect(verdict(page)).toContainText('Allowed');
  await expect(verdict(page)).toContainText(`Assumed: The dataset has no entry ${person('nobody')}`);

  await choose(page, 'Search');
  await field(page, 'Filter').fill('(cn=a)(sn=b)');
  await expect(page.locator('mark')).toHaveText('(sn=b)');
});
