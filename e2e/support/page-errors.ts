import { existsSync } from 'node:fs';
import type { Page } from '@playwright/test';

const UNLOADED_SCRIPT = /importScripts.*\/_next\/(static\/\S+\.js)' failed to load/;
const AFTER_UNLOADED_SCRIPT = /^Could not create web worker|^$/;

/**
 * Going offline or reloading can interrupt a worker that is still starting. That is no error, unless the
 * build lacks the script.
 */
function isCutOff(message: string) {
  const script = UNLOADED_SCRIPT.exec(message)?.[1];
  return !!script && existsSync(new URL(`../../.next/${script}`, import.meta.url));
}

/** Returns a function that lists the errors and warnings of a page so far. */
export function watchPageErrors(page: Page) {
  const messages: string[] = [];
  page.on('pageerror', (error) => messages.push(error.stack ?? error.message));
  page.on('console', (message) => {
    const isRefusal = message.text().startsWith('Failed to load resource');
    if (['error', 'warning'].includes(message.type()) && !isRefusal) messages.push(message.text());
  });
  return () =>
    messages.some(isCutOff)
      ? messages.filter((each) => !isCutOff(each) && !AFTER_UNLOADED_SCRIPT.test(each))
      : messages;
}
