import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { LARGE_CONFIG, largeLdif } from '../../testing/large-company';
import { expectAccessible } from '../support/accessibility';
import { chooseFiles, replaceLine, textFile } from '../support/editor';
import { BO, EXAMPLE_CONF, EXAMPLE_LDIF } from '../support/example';
import { expect, test } from '../support/fixtures';
import { choose, verdict } from '../support/simulation';

const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const press = (page: Page, name: string | RegExp) => page.getByRole('button', { name }).click();

async function exported(page: Page, format: string) {
  const download = page.waitForEvent('download');
  await press(page, 'Export');
  await page.getByRole('menuitem', { name: format }).click();
  return readFile(await (await download).path(), 'utf8');
}

test('the sample’s open way is found, closed with the offered edit, and reported', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('access');
  await press(page, 'Who can get more?');
  const ways = region(page, 'Ways to more rights');
  await expect(ways.getByRole('button', { name: /helpdesk.*password/ }).first()).toBeVisible();
  await expect(ways.getByRole('button', { name: 'Put the edit in the draft' })).toHaveCount(1);
  await expect(ways.locator('pre').first()).toContainText('replace: userPassword');
  await expectAccessible(page);
  const before = await exported(page, 'JSON');
  expect(JSON.parse(before).about).toMatchObject({
    revision: 'revision 1 of Sample company',
    dataset: 'directory.ldif, 212 entries',
  });

  await press(page, 'Put the edit in the draft');
  await expect(ways).toContainText('No open way was found.');
  await chooseFiles(page, 'Compare with earlier…', [textFile('notes.json', '{}')]);
  await expect(region(page, 'Changes')).toContainText('notes.json is not a review.');
  await chooseFiles(page, 'Compare with earlier…', [textFile('before.json', before)]);
  await expect(region(page, 'Changes').getByRole('status')).toHaveText(
    /^\d+ ways? closed and 1 right lost\.$/,
  );

  const html = await exported(page, 'HTML');
  await page.goto('about:blank');
  await page.setContent(html);
  await expect(page.getByText('unsaved draft of revision 1 of Sample company')).toBeVisible();
  await expect(page.getByRole('heading', { name: /^Since revision 1/ })).toBeVisible();
  await expect(page.getByRole('heading', { name: 'Ways to more rights' })).toHaveCount(0);
  await expect(page.getByRole('row', { name: /backup/ }).first()).toContainText('read');
});

test('a way is accepted with a reason, and an attribute is named sensitive', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('access');
  await press(page, 'Go to');
  await page.getByRole('option', { name: /^Review/ }).click();
  await press(page, 'Accept…');
  await page.getByLabel('Reason').fill('They are vetted.');
  await page.getByLabel('Reason').press('Enter');
  await expect(region(page, 'Ways to more rights')).toContainText('No open way was found.');

  await press(page, 'Sensitive attributes…');
  await page.getByLabel('More attributes').fill('mobil');
  await press(page, 'Put in draft');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('mobil');
  await page.getByLabel('More attributes').fill('mobile');
  await press(page, 'Put in draft');
  await expect(page.getByRole('columnheader', { name: /^Sensitive:.*mobile/ }).first()).toBeVisible();
  expect(await exported(page, 'CSV')).toContain('"accepted: They are vetted."');
});

test('the impact of a draft shows the way that it opens', async ({ page, openWorkspace }) => {
  const config = EXAMPLE_CONF.replace('by self read', `by dn.exact="${BO}" write`);
  await openWorkspace('editor', { files: { 'slapd.conf': config }, ldif: EXAMPLE_LDIF });
  await replaceLine(page, 14, '  by users =xw');
  await press(page, /^Save$/);
  await press(page, /^Opens a way to more rights/);
  await expect(page.getByRole('region', { name: /^Steps/ })).toContainText('replace: userPassword');
  await expectAccessible(page);
});

test('a review of 50,000 entries shows its progress, is cancelled, and starts again @long', async ({
  page,
  openWorkspace,
}) => {
  test.slow();
  const patient = expect.configure({ timeout: 120_000 });
  await openWorkspace('access?view=review', {
    files: { 'slapd.conf': LARGE_CONFIG },
    ldif: largeLdif(50_000),
  });
  await patient(page.getByRole('progressbar', { name: 'Simulating…' })).toBeVisible();
  await press(page, 'Cancel');
  await expect(page.getByText('The simulation was cancelled.')).toBeVisible();
  await expect(page.getByRole('button', { name: 'Export' })).toHaveCount(0);

  await press(page, 'Try again');
  await patient(region(page, 'About this review')).toContainText('50,000 entries');
  expect(await page.getByRole('row').count()).toBeLessThan(200);
});

test.describe('a viewer', () => {
  test.use({ role: 'viewer' });

  test('follows a cell to its example from the keyboard, and cannot edit', async ({
    page,
    openWorkspace,
  }) => {
    await openWorkspace('access?view=review&find=backup');
    const table = page.getByRole('grid', { name: 'Rights' });
    await expect(table.getByRole('rowheader')).toHaveText([/Everybody signed in/i, /backup/]);
    await expect(page.getByRole('button', { name: /^(Put the edit|Accept…|Sensitive attr)/ })).toHaveCount(0);
    await table.locator('button[tabindex="0"]').focus();
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('dialog')).toContainText('by dn.exact="cn=backup');
    await expectAccessible(page);
    await page.getByRole('link', { name: 'Open in Ask' }).click();
    await expect(verdict(page)).toContainText(/cn=backup,\S+ can read/);

    await choose(page, 'Review');
    await page.getByLabel('Keep to one identity').click();
    await expect(region(page, 'About this review')).toContainText('cn=backup');
  });
});
