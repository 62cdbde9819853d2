import type { Page } from '@playwright/test';
import { PASSWORD } from './api';
import { chooseFiles, editorLines, goTo, problems, replaceLine, save, textFile } from './editor';
import { ANA, BO, EXAMPLE_CONF, EXAMPLE_LDIF } from './example';
import { expect, test } from './fixtures';
import type { ConsoleServer } from './server';
import { enter, verdict } from './simulation';

/** Edit, simulate, browse and roll back, on a console that is not started yet. */
export async function walkJourney(page: Page, server: ConsoleServer, ...args: string[]) {
  await test.step('set up, and upload a configuration and its entries', async () => {
    await page.goto((await server.start(...args)).setupLink);
    await page.getByLabel('Username').fill('admin');
    await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
    await page.getByRole('button', { name: 'Create administrator' }).click();
    await expect(editorLines(page)).toContainText('a sample company');
    await page.getByTitle('Switch workspace').click();
    await page.getByRole('menuitem', { name: 'New workspace' }).click();
    const withTypo = EXAMPLE_CONF.replace('sizelimit', 'sizelimt');
    await chooseFiles(page, 'Choose files', [
      textFile('slapd.conf', withTypo),
      textFile('export.ldif', EXAMPLE_LDIF),
    ]);
    await page.getByLabel('Name').fill('Production');
    await page.getByRole('button', { name: 'Create workspace' }).click();
  });

  await test.step('a typo is underlined and mended', async () => {
    await expect(page.locator('.squiggly-error')).toHaveCount(1);
    await problems(page).getByRole('button', { name: 'Change to sizelimit' }).click();
    await expect(page.locator('.squiggly-error')).toHaveCount(0);
    await save(page, 'Mend the typo');
  });

  let question = '';
  await test.step('a question is denied, and the explanation leads to the line', async () => {
    await goTo(page, 'Access');
    await enter(page, 'Who', BO);
    await enter(page, 'Entry', ANA);
    await enter(page, 'Attribute', 'mail');
    await expect(verdict(page)).toContainText(/Denied.*uid=bo.*mail/s);
    question = page.url();
    await page.getByRole('link', { name: 'line 17' }).first().click();
    await expect(page.locator('.active-line-number')).toHaveText('17');
  });

  await test.step('the rule is edited, and the verdict turns before it is saved', async () => {
    await replaceLine(page, 17, '  by users read');
    await page.goBack();
    await expect(verdict(page)).toContainText('Allowed');
    await goTo(page, 'Editor');
    await save(page, 'Let users read mail');
  });

  await test.step('the entry is browsed', async () => {
    await goTo(page, 'Directory');
    await enter(page, 'Search', '(uid=ana)');
    await page.getByRole('main').getByText('uid=ana').first().click();
    await expect(page.getByRole('region', { name: 'Entry' })).toContainText('ana@example.org');
  });

  await test.step('all of it survives a console that is killed', async () => {
    await page.goto('about:blank');
    await server.stop('SIGKILL');
    await server.start(...args);
    await page.goto(question);
    await expect(verdict(page)).toContainText('Allowed');
  });

  await test.step('the old revision is restored, and the verdict turns back', async () => {
    await goTo(page, 'History');
    await page.getByRole('button', { name: /Mend the typo/ }).click();
    await page.getByRole('button', { name: 'Restore revision 2' }).click();
    await page.getByRole('button', { name: 'Restore', exact: true }).click();
    await expect(page.getByText('Restored revision 2 as revision 4.')).toBeVisible();
    await page.goto(question);
    await expect(verdict(page)).toContainText('Denied');
    await goTo(page, 'Editor');
    await expect(editorLines(page)).toContainText('by self read');
  });
}
