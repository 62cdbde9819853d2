import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';

export const SUFFIX = 'dc=example,dc=com';
export const person = (uid: string) => `uid=${uid},ou=people,${SUFFIX}`;
export const service = (cn: string) => `cn=${cn},ou=services,${SUFFIX}`;

export function screen(name: string, query: Record<string, string>) {
  return `${name}?${new URLSearchParams(query)}`;
}

export function verdict(page: Page) {
  return page.getByRole('status', { name: 'Verdict' });
}

export function field(page: Page, name: string) {
  return page
    .getByRole('combobox', { name, exact: true })
    .or(page.getByRole('textbox', { name, exact: true }));
}

export async function enter(page: Page, name: string, text: string) {
  await field(page, name).fill(text);
  await field(page, name).press('Enter');
}

export function choose(page: Page, option: string) {
  return page.getByRole('radio', { name: option, exact: true }).click();
}

export async function exportCsv(
  page: Page,
  press = () => page.getByRole('button', { name: 'Export CSV' }).click(),
) {
  const download = page.waitForEvent('download');
  await press();
  return readFile(await (await download).path(), 'utf8');
}
