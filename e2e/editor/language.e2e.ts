import type { Page } from '@playwright/test';
import { expectAccessible } from '../support/accessibility';
import { savedBytes } from '../support/api';
import { editorLines, expectHover, moveToLine, problems, save } from '../support/editor';
import { EXAMPLE, EXAMPLE_CONF } from '../support/example';
import { expect, test } from '../support/fixtures';

async function complete(page: Page, typed: string, label: string) {
  await page.keyboard.type(typed);
  await expect(page.locator('.suggest-widget.visible .monaco-list-row.focused')).toContainText(label);
  await page.keyboard.press('Tab');
}

test('a rule is written by completion, with a DN from the dataset, and the inspector explains it', async ({
  page,
  openWorkspace,
  api,
}) => {
  const id = await openWorkspace('editor', EXAMPLE);
  await moveToLine(page, 12);
  await complete(page, 'acce', 'access');
  await complete(page, 'to dn.children=ou=peo', 'ou=people,dc=example,dc=org');
  await complete(page, ' attrs=telephoneN', 'telephoneNumber');
  await complete(page, ' by anon', 'anonymous');
  await complete(page, ' rea', 'read');

  const inspector = page.getByRole('region', { name: 'Inspector' });
  await expect(inspector).toContainText('Covers telephoneNumber of entries');
  await expect(inspector.getByRole('region', { name: 'Matches in the dataset' })).toContainText('2 entries');
  await expectAccessible(page);
  await save(page, 'Publish the numbers');
  expect(String(await savedBytes(api.admin, id, 2)).split('\n')[11]).toBe(
    'access to dn.children="ou=people,dc=example,dc=org" attrs=telephoneNumber by anonymous read',
  );
});

test('completion follows a typist who is a word ahead of the language worker', async ({
  page,
  openWorkspace,
}) => {
  // Holds back each request for completion until the test lets it through.
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    const held = [];
    Worker.prototype.postMessage = function (message, transfer) {
      if (message?.path?.[0] === 'complete' && !window.isReleased)
        held.push(() => post.call(this, message, transfer));
      else post.call(this, message, transfer);
    };
    window.heldRequests = held;
  });
  await openWorkspace('editor', EXAMPLE);
  await moveToLine(page, 12);
  await page.keyboard.insertText('access to * ');
  await page.keyboard.type('b');
  await page.waitForFunction(() => window.heldRequests.length > 0);
  await page.keyboard.type('y anon');
  await page.evaluate(() => {
    window.isReleased = true;
    for (const send of window.heldRequests) send();
  });
  await complete(page, '', 'anonymous');
  await expect(editorLines(page)).toContainText('access to * by anonymous');
});

test('hover, the outline, folding and go to definition find their way around', async ({
  page,
  openWorkspace,
}) => {
  const schema = "attributetype ( 1.3.6.1.4.1.99999.1 NAME 'badge' SUP name )\n";
  const conf = EXAMPLE_CONF.replace('moduleload', 'include local.schema\nmoduleload').replace(
    'attrs=mail',
    'attrs=mail,badge',
  );
  await page.addInitScript(() =>
    new MutationObserver(() => {
      window.firstDrawnToken ??= document.querySelector('.view-line span span')?.textContent;
    }).observe(document, { subtree: true, childList: true }),
  );
  await openWorkspace('editor', { files: { 'slapd.conf': conf, 'local.schema': schema } });
  await expect(problems(page)).toContainText('None found');
  // A line that is drawn plain first is drawn again in colour, and that loses a pointer that lands meanwhile.
  await page.waitForFunction(() => window.firstDrawnToken);
  expect(await page.evaluate(() => window.firstDrawnToken)).toBe('include');
  await expectHover(page, 'sizelimit', 'olcSizeLimit');

  await page
    .getByRole('region', { name: 'Outline' })
    .getByRole('button', { name: /userPassword/ })
    .click();
  await page.keyboard.press('Control+Shift+[');
  await expect(editorLines(page)).not.toContainText('by anonymous auth');
  await moveToLine(page, 3);
  await page.keyboard.press('F12');
  await expect(page.locator('.peekview-widget')).toContainText('built-in copy of inetorgperson.schema');
  await page.keyboard.press('Escape');

  await moveToLine(page, 17);
  await page.keyboard.press('F12');
  await expect(editorLines(page)).toContainText("NAME 'badge'");
  await expect(page).toHaveURL(/file=local\.schema/);
});

test('quick fixes mend a keyword and an encoding, and the release decides what is an error', async ({
  page,
  openWorkspace,
  api,
}) => {
  const id = await openWorkspace('editor', {
    files: { 'slapd.conf': '\ufeff# Logs\nlogfile-only on\nidletimeot 5\n' },
  });
  await problems(page).getByRole('button', { name: /UTF-8/ }).last().click();
  await expect(problems(page)).toContainText('1 error');
  await moveToLine(page, 3, 'Home');
  await page.keyboard.press('Control+.');
  await expect(page.locator('.action-widget').first()).toContainText('Change to idletimeout');
  await page.keyboard.press('Enter');
  await expect(problems(page)).toContainText('None found');
  await save(page, 'Mend');
  expect(String(await savedBytes(api.admin, id, 2))).toBe('# Logs\nlogfile-only on\nidletimeout 5\n');

  await page.getByLabel('Target release').selectOption('2.5');
  await expect(problems(page)).toContainText('slapd.conf:2 unknown-directive');
});

test('Format, a recipe and the password hasher write into the draft', async ({
  page,
  openWorkspace,
  api,
}) => {
  const database =
    'database\t\tmdb\nsuffix   dc=org\nrootdn cn=root,dc=org\naccess to * by self write by * none';
  const id = await openWorkspace('editor', { files: { 'slapd.conf': `include core.schema\n${database}` } });
  await page.getByRole('button', { name: 'Format' }).click();
  await expect(editorLines(page).locator('.view-line')).toHaveCount(9);

  await moveToLine(page, 5);
  await page.getByRole('button', { name: 'Recipes' }).click();
  await page.getByRole('menuitem', { name: 'Let a group manage a subtree' }).click();
  await expect(editorLines(page)).toContainText('by * break');
  await page.keyboard.insertText('ou=staff');
  await page.keyboard.press('Escape');

  await page.getByRole('button', { name: 'Set a root password' }).click();
  await page.getByLabel('Password', { exact: true }).fill('open sesame');
  await page.getByLabel('The same again').fill('open');
  await page.getByRole('button', { name: 'Set rootpw' }).click();
  await expect(page.getByText('The two passwords differ.')).toBeVisible();
  await page.getByLabel('The same again').fill('open sesame');
  await expect(page.getByText('The two passwords differ.')).toBeHidden();
  await page.getByRole('button', { name: 'Set rootpw' }).click();
  await expect(editorLines(page)).toContainText('{SSHA}');
  await expect(page.getByRole('dialog')).toBeHidden();
  await moveToLine(page, 11);
  await page.keyboard.press('Enter');
  await page.keyboard.insertText('by users read');
  // Monaco applies its rules for Enter only once it has coloured the lines above.
  const typed = editorLines(page).locator('.view-line', { hasText: 'by users read' });
  await expect(typed.getByText('read', { exact: true })).toBeVisible();
  await moveToLine(page, 13);
  await page.keyboard.press('Enter');
  await page.keyboard.insertText('# End');
  await save(page, 'Tidy');
  expect(String(await savedBytes(api.admin, id, 2)).replace(/(?<=\{SSHA\})\S{48}/, '…'))
    .toBe(`include core.schema

database mdb
suffix dc=org
rootdn cn=root,dc=org
rootpw {SSHA}…
access to dn.subtree="ou=staff,dc=org"
  by group="cn=admins,ou=groups,dc=org" write
  by * break
access to *
  by self write
  by users read
  by * none
# End
`);
});
