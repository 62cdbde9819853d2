import { test as base, expect, type APIRequestContext } from '@playwright/test';
import { createWorkspace, setUpAccounts, type Role, type WorkspaceFiles } from './api';
import { watchComplaints } from './complaints';
import { ConsoleServer } from './server';

interface WorkerFixtures {
  /** Shared by the tests of a worker, so each test makes its own workspace. */
  server: ConsoleServer;
  /** The HTTP API, signed in with each role. */
  api: Record<Role, APIRequestContext>;
}

interface TestFixtures {
  /** Who `page` is signed in as. Change it with `test.use({ role })`. */
  role: Role | 'stranger';
  /** Makes a workspace (the sample, without files), opens a screen such as `access?view=rules`, and gives its id. */
  openWorkspace: (screen: string, content?: WorkspaceFiles) => Promise<string>;
  /** A console that nobody has set up yet. It is not started. */
  ownServer: ConsoleServer;
}

export const test = base.extend<TestFixtures, WorkerFixtures>({
  server: [
    async ({}, use) => {
      const server = await new ConsoleServer().start();
      await use(server);
      await server.remove();
    },
    { scope: 'worker' },
  ],
  api: [async ({ server }, use) => use(await setUpAccounts(server)), { scope: 'worker' }],
  role: ['admin', { option: true }],
  baseURL: ({ server }, use) => use(server.url),
  storageState: async ({ api, role }, use) =>
    use(role === 'stranger' ? undefined : await api[role].storageState()),

  // Every test also checks that the page throws nothing, warns of nothing and breaks no content security policy.
  page: async ({ page }, use) => {
    const complaints = watchComplaints(page);
    await use(page);
    expect(complaints()).toEqual([]);
  },

  openWorkspace: ({ page, api }, use) =>
    use(async (screen, content) => {
      const id = await createWorkspace(api.admin, content);
      await page.goto(`/w/${id}/${screen}`);
      return id;
    }),

  ownServer: async ({}, use) => {
    const server = new ConsoleServer();
    await use(server);
    await server.remove();
  },
});

export { expect };
