import { expect, type Page } from '@playwright/test';

export function goTo(page: Page, screen: string) {
  return page
    .getByRole('navigation', { name: 'Screens' })
    .getByRole('link', { name: screen, exact: true })
    .click();
}

export function problems(page: Page) {
  return page.getByRole('region', { name: 'Problems' });
}

/** The lines that the main editor shows. Monaco draws spaces as no-break spaces, which text matchers forgive. */
export function editorLines(page: Page) {
  return page.locator('main .monaco-editor .view-lines').first();
}

export async function moveToLine(page: Page, line: number, edge: 'Home' | 'End' = 'End') {
  await page.getByRole('textbox', { name: 'Configuration' }).focus();
  await page.keyboard.press('Control+g');
  await page.locator('.quick-input-box input').fill(edge === 'Home' ? `:${line}` : `:${line}:9999`);
  await expect(page.locator('.quick-input-list')).toContainText(`line ${line}`);
  await page.keyboard.press('Enter');
  // Monaco lets go of Enter on a timer after the box has closed, and a test types faster than that.
  await expect(page.locator('.quick-input-widget')).toBeHidden();
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 20)));
}

export async function expectHover(page: Page, word: string, text: string) {
  await editorLines(page).getByText(word).hover();
  await expect(page.locator('.monaco-hover').filter({ hasText: text })).toBeVisible();
}

/** Puts in text as a paste would, so that completion does not take part. */
export async function replaceLine(page: Page, line: number, text: string) {
  await moveToLine(page, line, 'Home');
  await page.keyboard.press('Shift+End');
  await page.keyboard.insertText(text);
  await page.keyboard.press('Escape');
}

export async function save(page: Page, message: string) {
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await page.getByLabel('Message').fill(message);
  await page.getByRole('button', { name: 'Save revision' }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
}

export function textFile(name: string, content: string | Buffer) {
  return { name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) };
}

export async function chooseFiles(page: Page, button: string, files: string | ReturnType<typeof textFile>[]) {
  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('button', { name: button }).click();
  await (await chooser).setFiles(files);
}
