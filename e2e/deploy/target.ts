import type { Page } from '@playwright/test';
import { tsImport } from 'tsx/esm/api';
import type * as Target from '../../testing/deploy/target';
import { json } from '../support/api';
import { test as base, expect } from '../support/fixtures';

// The site uses the core, whose imports of JSON Playwright's own loader refuses.
const loaded: typeof Target = await tsImport('../../testing/deploy/target.ts', import.meta.url);
export const { DATABASE_DN, DeployTarget } = loaded;
const { CONFIG_BIND } = loaded;
export type DeployTarget = Target.DeployTarget;

export const test = base.extend<{ target: DeployTarget }>({
  target: async ({}, use) => {
    const target = await DeployTarget.start();
    await use(target);
    await target.remove();
  },
});

export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
export const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

/** As root over ldapi, or with a URL as the config database's rootdn. */
export async function addServer(admin, name: string, target: DeployTarget, url?: string) {
  const way = url ? { url, bind: CONFIG_BIND } : { url: target.slapd.ldapiUrl, bind: { kind: 'external' } };
  return (await json(admin.post('/api/v1/servers', { data: { name, timeoutSeconds: 600, ...way } }))).id;
}

export { expect };
