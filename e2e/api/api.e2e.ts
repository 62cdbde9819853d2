import { Validator } from '@seriousme/openapi-schema-validator';
import { createClient } from '@libsql/client';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from '../../testing/cli';
import { expectAccessible } from '../support/accessibility';
import { PASSWORD, createWorkspace, json, signedIn, toSources } from '../support/api';
import { ANA, BO, EXAMPLE, EXAMPLE_CONF, USER_PASSWORD } from '../support/example';
import { expect, test } from '../support/fixtures';

test.describe('an API token', () => {
  const statusWith = async (playwright, url: string, token: string, method: string, path: string) => {
    const script = await playwright.request.newContext({ storageState: undefined });
    return (
      await script.fetch(url + path, { method, headers: { authorization: `Bearer ${token}` } })
    ).status();
  };

  test('is made in the page, has its role, is named in the audit log and is revoked', async ({
    page,
    playwright,
    server,
    api,
  }) => {
    await page.goto('/accounts');
    await page.getByRole('button', { name: 'New token' }).click();
    await page.getByRole('dialog').getByLabel('Name').fill('pipeline');
    await page.getByRole('dialog').getByLabel('Role').selectOption('editor');
    await page.getByRole('button', { name: 'Make token' }).click();
    const token = await page.getByText(/^slapdc_/).innerText();
    await expectAccessible(page);
    const status = (method: string, path: string) => statusWith(playwright, server.url, token, method, path);
    expect(await status('POST', '/api/v1/workspaces/sample')).toBe(201);
    expect(await status('GET', '/api/v1/audit-events')).toBe(403);
    const audit = await api.admin.get('/api/v1/audit-events');
    expect((await audit.json()).events[0].actor).toBe('(token pipeline)');
    expect(
      (await audit.text()) + (await (await api.admin.get('/api/v1/tokens')).text()) + server.output,
    ).not.toContain(token);

    await page.getByRole('button', { name: 'Revoke pipeline' }).click();
    await page.getByRole('button', { name: 'Revoke token' }).click();
    await expect(page.getByText(token)).toBeHidden();
    expect(await status('GET', '/api/v1/workspaces')).toBe(401);
  });

  test("sinks with its owner's role, and ends with the account", async ({ api, playwright, server }) => {
    const { id } = await json(
      api.admin.post('/api/v1/accounts', { data: { username: 'leaver', role: 'admin', password: PASSWORD } }),
    );
    const owner = await signedIn(server, 'leaver');
    const { token } = await json(
      owner.post('/api/v1/tokens', { data: { name: 'left behind', role: 'admin', days: 1 } }),
    );
    const status = (path: string) => statusWith(playwright, server.url, token, 'GET', `/api/v1/${path}`);
    expect([await status('audit-events'), await status('accounts'), await status('tokens')]).toEqual([
      200, 403, 403,
    ]);
    await json(api.admin.patch(`/api/v1/accounts/${id}`, { data: { role: 'viewer' } }));
    expect([await status('audit-events'), await status('workspaces')]).toEqual([403, 200]);
    await json(api.admin.delete(`/api/v1/accounts/${id}`));
    expect(await status('workspaces')).toBe(401);
  });

  test('from the command line works until it expires', async ({ playwright, server }) => {
    const { stdout } = await runCli([
      'admin',
      'add-token',
      'nightly',
      '--role',
      'viewer',
      '--days',
      '1',
      '--data-dir',
      server.dataDir,
    ]);
    const status = () => statusWith(playwright, server.url, stdout.trim(), 'GET', '/api/v1/workspaces');
    expect(await status()).toBe(200);
    const store = createClient({ url: `file:${join(server.dataDir, 'slapd-console.db')}`, timeout: 5000 });
    await store.execute("UPDATE ApiToken SET expiresAt = createdAt WHERE name = 'nightly'");
    store.close();
    expect(await status()).toBe(401);
  });
});

test('checking gives what the command line gives', async ({ api }) => {
  const text = EXAMPLE_CONF.replace('sizelimit', 'sizelimt');
  const { stdout } = await runCli(['check', '-', '--format', 'json'], { input: text });
  const expected = JSON.parse(stdout);
  expect(expected.files[0].diagnostics).toMatchObject([{ line: 5, code: 'unknown-directive' }]);
  const data = { mainPath: '-', files: toSources({ '-': text }) };
  expect(await json(api.viewer.post('/api/v1/checks', { data }))).toEqual(expected);
  const id = await createWorkspace(api.admin, { files: { '-': text } });
  expect(await json(api.viewer.get(`/api/v1/workspaces/${id}/revisions/1/diagnostics`))).toEqual(expected);
});

test('simulating answers each question, and no draft shows a viewer a password', async ({ api }) => {
  const path = `/api/v1/workspaces/${await createWorkspace(api.admin, EXAMPLE)}/simulations`;
  const mail = { kind: 'access', entry: ANA, attribute: 'mail', level: 'read' };
  const questions = [{ ...mail, as: ANA }, { kind: 'guess' }, { ...mail, as: BO }];
  expect(await json(api.viewer.post(path, { data: { questions } }))).toMatchObject({
    answers: [
      { allowed: true, trace: expect.any(Array) },
      { error: expect.stringContaining('kind') },
      { allowed: false },
    ],
  });
  const open = EXAMPLE_CONF.replace(/^access[^]*/m, 'access to * by * read\n');
  const data = {
    draft: { mainPath: 'slapd.conf', files: toSources({ 'slapd.conf': open }) },
    questions: [{ kind: 'search', base: ANA, attributes: ['userPassword'] }],
  };
  const passwordFor = async (role) =>
    (await json(role.post(path, { data }))).answers[0].entries[0].attributes.userPassword;
  expect(await passwordFor(api.editor)).toEqual([USER_PASSWORD]);
  expect(await passwordFor(api.viewer)).toEqual(['{MASKED}hidden-1']);
});

test('simulating loads a seed and keeps changes, if asked to', async ({ api }) => {
  const config =
    'include core.schema\nmoduleload memberof\ndatabase mdb\nsuffix o=x\nrootdn o=x\ndirectory /tmp\noverlay memberof\n';
  const ldif =
    'dn: o=x\nobjectClass: organization\n\ndn: cn=team,o=x\nobjectClass: groupOfNames\nmember: o=x\n';
  const path = `/api/v1/workspaces/${await createWorkspace(api.admin, { files: { 'slapd.conf': config }, ldif })}`;
  const search = { kind: 'search', base: 'o=x', scope: 'base', attributes: ['memberOf'] };
  const questions = [
    search,
    { kind: 'change', as: 'o=x', ldif: 'dn: cn=team,o=x\nchangetype: delete' },
    search,
  ];
  const ask = async (options) =>
    (await json(api.viewer.post(`${path}/simulations`, { data: { questions, ...options } }))).answers;
  const groupsIn = ([first, , last]) => [first, last].map(({ entries }) => entries[0].attributes.memberOf);

  expect((await ask({}))[0].hints).toMatchObject([{ offersSeed: true }]);
  const story = await ask({ seed: true, keepChanges: true });
  expect(groupsIn(story)).toEqual([['cn=team,o=x'], undefined]);
  expect(story[1].sideEffects).toMatchObject([{ entries: ['o=x'] }]);
  await json(api.editor.patch(`${path}/dataset`, { data: { seed: true } }));
  expect(groupsIn(await ask({}))).toEqual([['cn=team,o=x'], ['cn=team,o=x']]);
});

test('answers that grow too large end in 413', async ({ api }) => {
  const ldif = `dn: o=x\nobjectClass: organization\ndescription: ${'x'.repeat(2_000_000)}\n`;
  const files = { 'slapd.conf': 'include core.schema\ndatabase mdb\nsuffix o=x\ndirectory /tmp\n' };
  const path = `/api/v1/workspaces/${await createWorkspace(api.admin, { files, ldif })}/simulations`;
  const questions = Array(300).fill({ kind: 'search', base: 'o=x' });
  const response = await api.admin.post(path, { data: { questions } });
  expect(response.status()).toBe(413);
  expect(await response.text()).toContain('at question 64 of 300. Ask fewer');
});

test('the OpenAPI document is valid, has every route, and comes from the validators', async ({ api }) => {
  const document = await json(api.viewer.get('/api/v1/openapi.json'));
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const onDisk = readdirSync(new URL('../../app', import.meta.url), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('/route.ts'))
    .map((file) => `/${file.replace('/route.ts', '').replace(/\[(\w+)\]/g, '{$1}')}`);
  expect(Object.keys(document.paths).sort()).toEqual(onDisk.sort());
  for (const [path, operations] of Object.entries(document.paths))
    for (const { parameters } of Object.values(operations)) {
      const named = parameters.filter((each) => each.in === 'path').map(({ name }) => `{${name}}`);
      expect(named.sort(), path).toEqual((path.match(/\{\w+\}/g) ?? []).sort());
    }
  const { schema } = document.paths['/api/v1/tokens'].post.requestBody.content['application/json'];
  expect(schema.properties.days).toMatchObject({ type: 'integer', minimum: 1, maximum: 366 });
});

test('answers are recorded, and one that departs from the OpenAPI document is noticed', async ({
  api,
  recorder,
  checkAnswers,
}) => {
  const path = `/api/v1/workspaces/${await createWorkspace(api.admin, EXAMPLE)}`;
  const workspace = await json(api.viewer.get(path));
  const answers = recorder.take();
  expect(checkAnswers(answers)).toEqual([]);
  const real = answers.find((answer) => answer.path === path)!;
  expect(JSON.parse(real.body)).toEqual(workspace);
  const withHead = (head: object) => ({ ...real, body: JSON.stringify({ ...workspace, head }) });
  expect(
    checkAnswers([
      withHead({ ...workspace.head, extra: 1 }),
      withHead({ ...workspace.head, author: undefined }),
      { ...real, status: 201 },
      { ...real, mediaType: 'text/plain' },
    ]),
  ).toEqual(
    [/"extra"/, /head\.author/, /status is not declared/, /text\/plain is not declared/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
});

test('the health check needs no account', async ({ playwright, server }) => {
  const stranger = await playwright.request.newContext({ storageState: undefined });
  expect(await json(stranger.get(`${server.url}/api/health`))).toEqual({ status: 'ok' });
});

test("an administrator sets an account's password", async ({ api, server }) => {
  const data = { username: 'locked-out', role: 'viewer', password: PASSWORD };
  const { id } = await json(api.admin.post('/api/v1/accounts', { data }));
  const password = 'another password for tests';
  await json(api.admin.put(`/api/v1/accounts/${id}/password`, { data: { password } }));
  const owner = await signedIn(server, data.username, password);
  expect(await json(owner.get('/api/v1/session'))).toMatchObject({ account: { id } });
  await json(api.admin.delete(`/api/v1/accounts/${id}`));
});

test('a dataset and a saved search are deleted', async ({ api, server }) => {
  const workspace = `/api/v1/workspaces/${await createWorkspace(api.admin, EXAMPLE)}`;
  await json(api.editor.delete(`${workspace}/dataset`));
  expect(await json(api.editor.get(workspace))).not.toHaveProperty('dataset');

  // Saving a server and its searches opens no connection.
  const url = `ldapi://${encodeURIComponent(join(server.dataDir, 'no-socket'))}`;
  const { id } = await json(api.admin.post('/api/v1/servers', { data: { name: 'Unused', url } }));
  const searches = `/api/v1/servers/${id}/searches`;
  const query = { filter: '(uid=*)', base: '', scope: 'sub', columns: '' };
  for (const name of ['kept', 'deleted']) await json(api.viewer.put(searches, { data: { name, query } }));
  await json(api.viewer.delete(searches, { params: { name: 'deleted' } }));
  expect(await json(api.viewer.get(searches))).toEqual({ searches: [{ name: 'kept', query }] });
  await json(api.admin.delete(`/api/v1/servers/${id}`));
});

test('the audit log is filtered by kind and day, and exports as text', async ({ page, api }) => {
  await createWorkspace(api.editor, { ...EXAMPLE, name: '=audited()' });
  await page.goto('/audit?search=audited');
  await expect(page.locator('tbody tr')).toHaveCount(3);
  await page.getByLabel('Kind').selectOption('Datasets');
  await expect(page.locator('tbody tr')).toHaveText([/dataset\.upload/]);
  const exported = async (name: string) =>
    (await api.admin.get((await page.getByRole('link', { name }).getAttribute('href'))!)).text();
  expect((await exported('Export CSV')).trim().split('\r\n')).toEqual([
    '"id","createdAt","actor","address","action","target","detail","workspaceId"',
    expect.stringContaining(`"editor","127.0.0.1","dataset.upload","'=audited()"`),
  ]);
  expect(JSON.parse(await exported('Export JSON Lines'))).toMatchObject({ target: '=audited()' });
  await page.getByLabel('From').fill('2001-01-01');
  await expect(page.locator('tbody tr')).toHaveCount(1);
  await page.getByLabel('To', { exact: true }).fill('2001-12-31');
  await expect(page.getByText('No event matches')).toBeVisible();
});
