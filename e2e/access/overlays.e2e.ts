import type { Page } from '@playwright/test';
import { expectAccessible } from '../support/accessibility';
import { goTo, replaceLine } from '../support/editor';
import { expect, test } from '../support/fixtures';
import { choose, enter, field, person, screen, verdict } from '../support/simulation';

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const hints = (page: Page) => page.getByRole('group', { name: 'Hints' });

async function enterPassword(page: Page, label: string, password: string) {
  await page.getByLabel(label, { exact: true }).fill(password);
  await page.getByLabel(label, { exact: true }).press('Enter');
}

test('wrong passwords that are kept lock an account, and no password gets into the URL', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace(screen('access', { operation: 'bind', as: person('mei') }));
  await enterPassword(page, 'Password', 'hunter2');
  await expect(verdict(page)).toContainText('The password is wrong');
  const steps = page.getByRole('region', { name: 'Kept changes' }).getByRole('listitem');
  for (const count of [1, 2, 3]) {
    await press(page, 'Keep this change');
    await expect(steps).toHaveCount(count);
  }
  await enterPassword(page, 'Password', 'sample');
  await expect(verdict(page)).toContainText('The account is locked');

  // They outlast a move within the workspace, and the browser asks before anything else drops them.
  const asked: string[] = [];
  page.on('dialog', (dialog) => void (asked.push(dialog.type()), dialog.dismiss()));
  await press(page, 'Who can log in?');
  await expect(page.getByRole('region', { name: 'Cannot' })).toContainText('uid=mei');
  await choose(page, 'Rules');
  await expect(page.getByText('This view leaves out your 3 kept changes.')).toBeVisible();
  await goTo(page, 'Limits');
  await expect(page).toHaveURL(/limits/);
  await page.goBack();
  await page.getByRole('link', { name: 'Workspaces', exact: true }).click();
  await page.getByRole('button', { name: /Sample company/ }).click();
  await page.getByRole('menuitem', { name: 'New workspace' }).click();
  await page.evaluate(() => location.reload());
  await expect.poll(() => asked).toEqual(['confirm', 'confirm', 'beforeunload']);
  await choose(page, 'Ask');
  await expect(verdict(page)).toContainText('The account is locked');
  await press(page, 'Start again');
  await expect(verdict(page)).toContainText('Result 0');

  await choose(page, 'Change password');
  await enterPassword(page, 'New password', 'hunter2');
  await expect(verdict(page)).toContainText('is too short');
  await press(page, 'Check on real slapd');
  await expect(page.getByText(/^slapd [\d.]+ agrees: result 19/)).toBeVisible();
  expect(page.url()).not.toContain('hunter2');
  await expect(page.getByRole('group', { name: 'Check it on a server' })).not.toContainText('hunter2');
});

test('a change lists what else it changes, and the two puzzles get their causes', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace(screen('access', { operation: 'delete', as: person('kim'), entry: person('jonas') }));
  const effects = page.getByRole('region', { name: 'What it changes' });
  await expect(effects).toContainText('Also removes this member from 3 groups.');
  await press(page, 'As LDIF');
  await expect(effects).toContainText(`delete: member\nmember: ${person('jonas')}`);
  await expectAccessible(page);

  await page.setViewportSize({ width: 390, height: 680 });
  await expect(verdict(page)).toBeInViewport({ ratio: 1 });
  await press(page, 'Common questions');
  await press(page, 'Why is memberOf empty?');
  await page.setViewportSize({ width: 1440, height: 900 });
  await expect(hints(page)).toContainText('is a groupOfUniqueNames');
  await press(page, 'Why can’t someone log in?');
  await expect(verdict(page)).toContainText('The account is locked');
  await enter(page, 'Date and time, in UTC', '2024-05-06 08:00');
  await expect(verdict(page)).toContainText('Result 0');
  await field(page, 'Date and time, in UTC').fill('');
  await press(page, 'Who can log in?');
  await expect(page.getByText(/Locked:\s1 · Expired:\s1/)).toBeVisible();
  await expect(page.getByRole('group', { name: 'Identities' }).first()).toContainText('uid=emeka.dubois');
});

test('a hand-written seed is loaded through the overlays, until one of them refuses it', async ({
  page,
  openWorkspace,
}) => {
  const config = `include core.schema\nmoduleload memberof\nmoduleload unique\ndatabase mdb\nsuffix o=x\nrootdn o=x
directory /tmp\noverlay memberof\n#\n#\n`;
  const ldif = `dn: o=x\nobjectClass: organization\n
dn: cn=ann,o=x\nobjectClass: person\nsn: Lee\n
dn: cn=bo,o=x\nobjectClass: person\nsn: Lee\n
dn: cn=team,o=x\nobjectClass: groupOfNames\nmember: cn=ann,o=x\n`;
  await openWorkspace('access', { files: { 'slapd.conf': config }, ldif });
  await press(page, 'Why is memberOf empty?');
  await press(page, 'Load it as ldapadd would');
  await expect(page.getByRole('region', { name: 'Returned' })).toContainText('memberOf: cn=team,o=x');

  await goTo(page, 'Editor');
  await replaceLine(page, 9, 'overlay unique');
  await replaceLine(page, 10, 'unique_uri ldap:///?sn?sub');
  await goTo(page, 'Access');
  await expect(page.getByText(/ldapadd would stop at cn=bo,o=x with 19/)).toBeVisible();
  await press(page, 'Take the dataset as it is');
  await expect(verdict(page)).toBeVisible();

  await goTo(page, 'Settings');
  const choice = page.getByRole('checkbox', { name: 'Load it as ldapadd would' });
  await choice.click();
  await expect(page.getByRole('alert').filter({ hasText: 'so it stays as it is' })).toBeVisible();
  await expect(choice).not.toBeChecked();
});
