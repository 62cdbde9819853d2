// Steps on the live directory screen.
import { expect, LIVE_SUFFIX } from './live';

export const open = (page, live, dn = LIVE_SUFFIX) =>
  page.goto(`/s/${live.id}/directory?dn=${encodeURIComponent(dn)}`);
export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
export const fill = (page, label, text) =>
  page.getByRole('dialog').getByLabel(label, { exact: true }).last().fill(text);
export const entryPane = (page) => page.getByRole('region', { name: 'Entry' });

export async function more(page, name) {
  await press(page, 'More actions');
  await page.getByRole('menuitem', { name }).click();
}

export async function write(page) {
  await press(page, 'Review LDIF');
  await expect(page.getByRole('region', { name: 'LDIF' })).toBeFocused();
  await press(page, 'Write');
  await expect(page.getByRole('dialog')).toBeHidden();
}

export async function chooseFile(page, button, buffer) {
  const chooser = page.waitForEvent('filechooser');
  await press(page, button);
  await (await chooser).setFiles({ name: 'file', mimeType: 'application/octet-stream', buffer });
}
