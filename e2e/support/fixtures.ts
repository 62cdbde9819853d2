import { test as base, expect, type APIRequestContext } from '@playwright/test';
import { AnswerRecorder, createAnswerCheck } from './answer-check';
import { createWorkspace, json, setUpAccounts, type Role, type WorkspaceFiles } from './api';
import { watchPageErrors } from './page-errors';
import { ConsoleServer } from './server';

interface WorkerFixtures {
  recorder: AnswerRecorder;
  /** Lists how answers differ from the OpenAPI document. */
  checkAnswers: ReturnType<typeof createAnswerCheck>;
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
  answersMatchDocument: void;
}

export const test = base.extend<TestFixtures, WorkerFixtures>({
  recorder: [
    async ({}, use) => {
      const recorder = new AnswerRecorder();
      await use(recorder);
      recorder.remove();
    },
    { scope: 'worker' },
  ],
  server: [
    async ({ recorder: { environment } }, use) => {
      const server = Object.assign(new ConsoleServer(), { environment });
      await use(await server.start());
      await server.remove();
    },
    { scope: 'worker' },
  ],
  api: [async ({ server }, use) => use(await setUpAccounts(server)), { scope: 'worker' }],
  checkAnswers: [
    async ({ api }, use) => use(createAnswerCheck(await json(api.viewer.get('/api/v1/openapi.json')))),
    { scope: 'worker' },
  ],
  role: ['admin', { option: true }],
  baseURL: ({ server }, use) => use(server.url),
  storageState: async ({ api, role }, use) =>
    use(role === 'stranger' ? undefined : await api[role].storageState()),

  // Every test also checks that the page throws nothing, warns of nothing and breaks no content security policy.
  page: async ({ page }, use) => {
    const pageErrors = watchPageErrors(page);
    await use(page);
    expect(pageErrors()).toEqual([]);
  },

  // Every test also checks each API answer that it causes against the OpenAPI document.
  answersMatchDocument: [
    async ({ recorder, checkAnswers }, use) => {
      await use();
      expect(checkAnswers(recorder.take())).toEqual([]);
    },
    { auto: true },
  ],

  openWorkspace: ({ page, api }, use) =>
    use(async (screen, content) => {
      const id = await createWorkspace(api.admin, content);
      await page.goto(`/w/${id}/${screen}`);
      return id;
    }),

  ownServer: async ({ recorder: { environment } }, use) => {
    const server = Object.assign(new ConsoleServer(), { environment });
    await use(server);
    await server.remove();
  },
});

export { expect };
