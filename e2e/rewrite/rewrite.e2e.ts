import { readFileSync } from 'node:fs';
import { runOrThrow } from '../../testing/process';
import { configPreamble, withSlapdFolder } from '../../testing/slapd';
import { expectAccessible } from '../support/accessibility';
import { savedBytes } from '../support/api';
import { editorLines, goTo, problems, save } from '../support/editor';
import { expect, test } from '../support/fixtures';

test('the other form stands beside the draft, loads into slapd, and converts back', ({
  page,
  openWorkspace,
}) =>
  withSlapdFolder(async (folder) => {
    const conf = `${configPreamble(['core'])}sizelimit 77\ndatabase mdb\nsuffix dc=org\ndirectory ${folder.directory('db')}\n`;
    await openWorkspace('convert', { files: { 'slapd.conf': conf }, release: '2.5' });
    await expect(page.locator('.view-lines').last()).toContainText('dn: cn=config');
    await expectAccessible(page);
    const download = page.waitForEvent('download');
    await page.getByRole('button', { name: 'Download slapd.ldif' }).click();
    await runOrThrow('slapadd', ['-n0', '-F', folder.directory('slapd.d')], {
      input: readFileSync(await (await download).path()),
    });

    await page.getByRole('button', { name: 'Open as a new workspace' }).click();
    await expect(page.getByRole('region', { name: 'Outline' })).toContainText('mdb dc=org');
    await goTo(page, 'Convert');
    await expect(page.getByRole('button', { name: 'Download slapd.conf' })).toBeVisible();
  }));

test('an old file is not converted but upgraded, and slaptest accepts the result', ({
  page,
  openWorkspace,
  api,
}) =>
  withSlapdFolder(async (folder) => {
    const conf = `${configPreamble(['core'], ['back_bdb'])}# Since 2004\ndatabase bdb\nsuffix dc=org\ndirectory ${folder.directory('db')}\ncachesize 1000\n`;
    const id = await openWorkspace('convert', { files: { 'slapd.conf': conf }, release: '2.5' });
    await expect(page.getByRole('region', { name: 'Errors' })).toContainText('bdb');

    await goTo(page, 'Upgrade');
    await expect(page.getByRole('region', { name: 'Left to do by hand' })).toContainText('slapcat');
    await expect(page.getByRole('region', { name: 'Changes' })).toContainText('database mdb');
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Apply to the draft' }).click();
    await expect(editorLines(page)).toContainText('# Since 2004');
    await expect(page.getByLabel('Target release')).toHaveValue('2.6');
    await expect(problems(page).getByRole('status')).toHaveText(/^(None found|\d+ warning)/);
    await save(page, 'Move to mdb');
    folder.writeConfig(await savedBytes(api.admin, id, 2));
    expect(await folder.tool('slaptest', ['-u'])).toMatchObject({ status: 0 });
  }));
