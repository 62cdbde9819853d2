import { readFileSync, readdirSync } from 'node:fs';
import { listPages } from '../released/pages';
import { createWorkspace, json } from '../support/api';
import { EXAMPLE } from '../support/example';
import { expect, test } from '../support/fixtures';

const ROOT = new URL('../../', import.meta.url);
const OPEN_TO_STRANGERS = ['GET /api/health', 'POST /api/v1/session', 'POST /api/v1/setup'];
/** These change nothing, or only the viewer's own sign-in and saved searches. */
const OPEN_TO_VIEWERS = [
  ...OPEN_TO_STRANGERS,
  'POST /api/v1/checks',
  'POST /api/v1/workspaces/[workspaceId]/simulations',
  'POST /api/v1/servers/[serverId]/mail-lookups',
  'DELETE /api/v1/session',
  'PUT /api/v1/session/password',
  'PUT /api/v1/servers/[serverId]/bind',
  'DELETE /api/v1/servers/[serverId]/bind',
  'PUT /api/v1/servers/[serverId]/searches',
  'DELETE /api/v1/servers/[serverId]/searches',
];

const filesIn = (folder: string) =>
  readdirSync(new URL(folder, ROOT), { recursive: true, encoding: 'utf8' }).map(
    (name) => `${folder}/${name}`,
  );
const read = (path: string) => readFileSync(`${ROOT.pathname}${path}`, 'utf8');
const urlOf = (file: string) => file.replace(/^app|\/\([^)]*\)|\/route\.tsx?$/g, '');

// Found on disk, so that a new route is tested whether or not anybody remembers it.
const routeFiles = filesIn('app').filter((file) => /\/route\.[jt]sx?$/.test(file));
const pages = listPages(ROOT.pathname);
const routes = routeFiles.flatMap((file) =>
  [...new Set(read(file).match(/\b(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)\b/g))].map((method) => ({
    method,
    path: urlOf(file),
    name: `${method} ${urlOf(file)}`,
  })),
);

async function fillIn(api) {
  const values = {
    workspaceId: await createWorkspace(api.admin, EXAMPLE),
    accountId: (await json(api.editor.get('/api/v1/session'))).account.id,
  };
  return (path: string) => path.replace(/\[(\w+)\]/g, (_all, name) => values[name] ?? '1');
}

test.use({ role: 'stranger' });

test('the walk sees every route, and there is no server action beside them', () => {
  expect(new Set(routes.map(({ path }) => path)).size).toBe(routeFiles.length);
  expect(routes.map(({ name }) => name)).toEqual(expect.arrayContaining(OPEN_TO_VIEWERS));
  const { node, edge } = JSON.parse(read('.next/server/server-reference-manifest.json'));
  expect({ ...node, ...edge }).toEqual({});
});

test('each route refuses a stranger', async ({ api, request }) => {
  const fill = await fillIn(api);
  for (const { method, path, name } of routes.filter(({ name }) => !OPEN_TO_STRANGERS.includes(name))) {
    expect.soft((await request.fetch(fill(path), { method })).status(), name).toBe(401);
  }
});

test('each change refuses a viewer, and only the refusal is recorded', async ({ api }) => {
  const fill = await fillIn(api);
  const listEvents = async () => (await json(api.admin.get('/api/v1/audit-events'))).events;
  const [before] = await listEvents();
  const changes = routes.filter(({ method, name }) => method !== 'GET' && !OPEN_TO_VIEWERS.includes(name));
  for (const { method, path, name } of changes) {
    expect.soft((await api.viewer.fetch(fill(path), { method, data: {} })).status(), name).toBe(403);
  }
  const recorded = (await listEvents()).filter(({ id }) => id > before.id).reverse();
  expect(recorded.map(({ action, target }) => `${action} ${target}`)).toEqual(
    changes.map(({ method, path }) => `request.refused ${method} ${fill(path)}`),
  );
});

test('accounts, the audit log, managing servers and deleting a workspace refuse an editor', async ({
  api,
}) => {
  const fill = await fillIn(api);
  for (const { method, path, name } of routes.filter(({ name }) =>
    /v1\/(accounts|tokens)|audit|^DELETE .*\[(workspace|server)Id\]$|^POST .*(servers(\/test)?|sandboxes)$|\/settings$/.test(
      name,
    ),
  )) {
    expect.soft((await api.editor.fetch(fill(path), { method })).status(), name).toBe(403);
  }
});

test('each page asks a stranger to sign in', async ({ api, request }) => {
  const fill = await fillIn(api);
  for (const path of pages) {
    expect.soft(await (await request.get(fill(path))).text(), path).toMatch(/<h1[^>]*>Sign in</);
  }
});
