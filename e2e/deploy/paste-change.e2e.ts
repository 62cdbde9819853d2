import { siteEntries } from '../../testing/site/entries';
import { expectAccessible } from '../support/accessibility';
import { json } from '../support/api';
import { editorLines, goTo } from '../support/editor';
import { addServer, DATABASE_DN, expect, press, region, test } from './target';

const RULE = 'to attrs=mail by * none';

test('a pasted change is mended, shows its impact, is applied to a real slapd and is rolled back', async ({
  page,
  api,
  target,
}) => {
  const id = await addServer(api.admin, 'Main', target);
  const { workspaceId } = await json(api.admin.post(`/api/v1/servers/${id}/config/pull`, { data: {} }));
  await json(
    api.admin.put(`/api/v1/workspaces/${workspaceId}/dataset`, { data: Buffer.from(siteEntries(5)) }),
  );
  const before = await target.dump();
  await page.goto(`/w/${workspaceId}/editor`);
  await expect(editorLines(page)).toBeVisible();
  await press(page, 'Paste a change');
  const dialog = page.getByRole('dialog');
  await dialog
    .getByRole('textbox', { name: 'Change' })
    .fill(`dn: olcDatabase={1}hdb,cn=config\nchangetype: modify\nadd: olcAccess\nolcAccess: {0}${RULE}\n`);
  await expect(dialog.getByRole('list', { name: 'Problems of the change' })).toContainText(
    /There is no entry olcDatabase=\{1\}hdb,cn=config.*slapd answers 32/,
  );
  await expectAccessible(page);
  await press(page, 'Fix line 1');
  await expect(region(page, 'Impact')).toContainText(/lose read on mail/);
  await expect(region(page, 'Changes')).toContainText('attrs=mail');
  await expectAccessible(page);
  await press(page, 'Apply to the draft');
  await expect(page.getByText('Unsaved changes')).toBeVisible();

  await press(page, 'Copy as LDIF');
  await expect(dialog.getByRole('textbox', { name: 'LDIF' })).toHaveValue(
    new RegExp(
      `^dn: ${DATABASE_DN.replace(/[{}]/g, '\\$&')}\nchangetype: modify\nreplace: olcAccess\nolcAccess: \\{0\\}${RULE.replace('*', '\\*')}\n`,
    ),
  );
  await expectAccessible(page);
  await page.keyboard.press('Escape');

  await goTo(page, 'Deploy');
  await expect(region(page, 'Plan')).toContainText(RULE);
  await press(page, 'Apply');
  await press(page, 'Keep the change');
  await expect(page.getByText('There is nothing to change')).toBeVisible();
  expect(await target.dump()).toContain(`olcAccess: {0}${RULE}`);

  await page.getByRole('button', { name: /^Roll back deployment/ }).click();
  await page.getByLabel('Revert unless confirmed').selectOption('Never');
  await press(page, 'Apply');
  await expect(dialog).toContainText('The change is in place');
  expect(await target.dump()).toEqual(before);
  await json(api.admin.delete(`/api/v1/servers/${id}`));
});
