import { existsSync } from 'node:fs';
import type { Page } from '@playwright/test';

const UNLOADED_SCRIPT = /importScripts.*\/_next\/(static\/\S+\.js)' failed to load/;
const AFTER_UNLOADED_SCRIPT = /^Could not create web worker|^$/;

/** Going offline or reloading can cut off a worker that is still starting. A script that the build lacks still counts. */
function isCutOff(complaint: string) {
  const script = UNLOADED_SCRIPT.exec(complaint)?.[1];
  return !!script && existsSync(new URL(`../../.next/${script}`, import.meta.url));
}

/** Listens to a page, and gives what it has thrown or warned of so far. */
export function watchComplaints(page: Page) {
  const heard: string[] = [];
  page.on('pageerror', (error) => heard.push(error.stack ?? error.message));
  page.on('console', (message) => {
    const isRefusal = message.text().startsWith('Failed to load resource');
    if (['error', 'warning'].includes(message.type()) && !isRefusal) heard.push(message.text());
  });
  return () =>
    heard.some(isCutOff)
      ? heard.filter((each) => !isCutOff(each) && !AFTER_UNLOADED_SCRIPT.test(each))
      : heard;
}
