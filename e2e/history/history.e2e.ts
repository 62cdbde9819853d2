import type { Page } from '@playwright/test';
import { expectAccessible } from '../support/accessibility';
import { createWorkspace, json, saveRevision, savedBytes } from '../support/api';
import { editorLines, goTo, replaceLine } from '../support/editor';
import { expect, test } from '../support/fixtures';

const conf = (size: number, time: number) => ({ 'slapd.conf': `sizelimit ${size}\n\ntimelimit ${time}\n` });
const changes = (page: Page) => page.getByRole('region', { name: 'Changes' });

async function trySaving(page: Page) {
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await page.getByLabel('Message').fill('Mine');
  await page.getByRole('button', { name: 'Save revision' }).click();
  await expect(
    page.getByRole('heading', { name: 'editor saved revision 2 while you were editing' }),
  ).toBeVisible();
}

test('any two revisions compare, and Restore adds one while keeping the draft', async ({ page, api }) => {
  const id = await createWorkspace(api.admin, { files: conf(1, 1) });
  await json(saveRevision(api.editor, id, 1, conf(2, 1), 'Raise the size'));
  await json(saveRevision(api.editor, id, 2, conf(2, 3), 'Raise the time'));
  await page.goto(`/w/${id}/editor`);
  await replaceLine(page, 1, 'sizelimit 99');

  await goTo(page, 'History');
  await expect(changes(page)).toContainText('sizelimit 99');
  await page.getByRole('button', { name: /Raise the time/ }).click();
  await expect(changes(page).locator('.line-insert')).toHaveCount(1);
  await page.getByLabel('Compare from').selectOption('1');
  await page.reload();
  await expect(changes(page)).toContainText('sizelimit 1');
  await expectAccessible(page);

  await page.getByRole('button', { name: /Import slapd.conf/ }).click();
  await page.getByRole('button', { name: 'Restore revision 1' }).click();
  await page.getByRole('button', { name: 'Restore', exact: true }).click();
  await expect(page.getByRole('region', { name: 'Timeline' }).getByRole('listitem')).toHaveCount(5);
  expect(String(await savedBytes(api.admin, id, 4))).toContain('sizelimit 99');
  expect(await savedBytes(api.admin, id, 5)).toEqual(await savedBytes(api.admin, id, 1));
  await goTo(page, 'Editor');
  await expect(editorLines(page)).toContainText('timelimit 1');
});

test("a save on top of somebody else's shows both texts, and merges them", async ({
  page,
  api,
  openWorkspace,
}) => {
  const id = await openWorkspace('editor', { files: conf(1, 1) });
  await replaceLine(page, 1, 'sizelimit 7');
  await json(saveRevision(api.editor, id, 1, conf(1, 8)));
  await trySaving(page);
  await expect(changes(page)).toContainText('timelimit 8');
  await expect(changes(page)).toContainText('sizelimit 7');
  await page.getByRole('button', { name: 'Merge both' }).click();
  await expect(page.getByLabel('Message')).toHaveValue('Mine');
  await page.getByRole('button', { name: 'Save revision' }).click();
  await expect(page.getByText('Saved revision 3.')).toBeVisible();
  expect(String(await savedBytes(api.admin, id, 3))).toBe(conf(7, 8)['slapd.conf']);
});

test('where both changed one line, both stand in the editor', async ({ page, api, openWorkspace }) => {
  const id = await openWorkspace('editor', { files: conf(1, 1) });
  await replaceLine(page, 1, 'sizelimit 7');
  await json(saveRevision(api.editor, id, 1, conf(8, 1)));
  await trySaving(page);
  await page.getByRole('button', { name: 'Merge both' }).click();
  await expect(editorLines(page)).toContainText('sizelimit 7');
  await expect(editorLines(page)).toContainText('sizelimit 8');
});

test('of many saves at once, one wins and the others are told', async ({ api }) => {
  const id = await createWorkspace(api.admin, { files: conf(0, 0) });
  const responses = await Promise.all(
    [1, 2, 3, 4, 5].map((size) => saveRevision(api.editor, id, 1, conf(size, 0))),
  );
  const statuses = responses.map((response) => response.status());
  expect(statuses.toSorted()).toEqual([201, 409, 409, 409, 409]);
  expect(String(await savedBytes(api.admin, id, 2))).toContain(`sizelimit ${statuses.indexOf(201) + 1}`);
});

test('a comparison shows an edit in a renamed file, lost pins, and what a viewer cannot see', async ({
  page,
  api,
}) => {
  const files = (name: string, password: string, size: number) => ({
    'slapd.conf': `database ldif\nsuffix cn=x\ndirectory /tmp\nrootdn cn=x\nrootpw ${password}\ninclude ${name}\n`,
    [name]: `timelimit 1\nreadonly off\nlastmod on\nsizelimit ${size}\n`,
  });
  const pins = 'version: 1\nexpectations:\n  - { name: Reads, who: anonymous, can: read }\n';
  const id = await createWorkspace(api.admin, {
    files: { ...files('a.conf', 'one', 1), 'expectations.yaml': pins },
  });
  await json(saveRevision(api.admin, id, 1, files('b.conf', 'one', 2)));
  await page.goto(`/w/${id}/history`);
  await expect(page.getByText('This removes 1 expectation.')).toBeVisible();
  await page.getByRole('combobox', { name: 'File' }).selectOption('b.conf');
  await expect(page.getByText('Renamed: a.conf → b.conf')).toBeVisible();

  const broken = { 'expectations.yaml': '<<<<<<< your draft\n' };
  await json(saveRevision(api.admin, id, 2, { ...files('b.conf', 'one', 2), ...broken }));
  await json(saveRevision(api.admin, id, 3, { ...files('b.conf', 'two', 2), ...broken }));
  await page.context().addCookies((await api.viewer.storageState()).cookies);
  await page.goto(`/w/${id}/history`);
  await expect(page.getByText('No change that viewers can see')).toBeVisible();
  await expect(page.getByText('No setting that viewers can see has changed.')).toBeVisible();
  await goTo(page, 'Expectations');
  await expect(page.getByText('The expectations are hidden')).toBeVisible();
});
