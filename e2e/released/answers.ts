// What a script sees of a running console. Ids and times vary, so only each field's path and type are kept.
import { expect, type APIRequestContext } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { run } from '../../testing/process';
import { DATA_ADMIN, SERVICE_ACCOUNTS, SUFFIX } from '../../testing/site/entries';
import { PASSWORD, json, toSources } from '../support/api';

/** The options of the site that `listAnswerFields` needs. */
export const SITE = { parts: { monitor: true }, people: 20 };

const input = (name: string) => readFileSync(new URL(`inputs/${name}`, import.meta.url), 'utf8');

function fieldsOf(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (value === null || typeof value !== 'object')
    return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([name, field]) => fieldsOf(field, `${path}.${name}`));
}

class Recorder {
  readonly lines = new Set<string>();
  /** The values of the routes' `{parameters}`. */
  readonly ids: Record<string, string | number> = {};

  constructor(readonly admin: APIRequestContext) {}

  add(label: string, value: unknown) {
    for (const line of fieldsOf(value, `${label} `)) this.lines.add(line);
  }

  /** `route` is a method and a path below /api/v1. Gives the answer, if that is JSON. */
  async call(route: string, data?: unknown, params?: Record<string, string | number>) {
    const [method, path] = route.split(' ');
    const url = `/api/v1/${path.replace(/\{(\w+)\}/g, (_all, name) => String(this.ids[name]))}`;
    const response = await this.admin.fetch(url, { method, data, params });
    const type = response.headers()['content-type']?.split(';')[0] ?? 'empty';
    const answer = type === 'application/json' ? await response.json() : undefined;
    this.lines.add(`${route} ${response.status()} ${type}`);
    if (answer) this.add(`${route} ${response.status()}`, answer);
    return answer;
  }
}

async function useAccounts(api: Recorder) {
  const account = { username: 'released', role: 'viewer', password: PASSWORD };
  api.ids.account = (await api.call('POST accounts', account)).id;
  api.ids.token = (await api.call('POST tokens', { name: 'released', role: 'viewer', days: 1 })).id;
  await api.call('PATCH accounts/{account}', { role: 'editor' });
  for (const path of ['session', 'accounts', 'tokens', 'audit-events', 'audit-events/export', 'slapd'])
    await api.call(`GET ${path}`);
  await api.call('DELETE tokens/{token}');
  await api.call('DELETE accounts/{account}');
}

async function useWorkspace(api: Recorder) {
  const snapshot = (name: string) => ({
    mainPath: 'slapd.conf',
    files: toSources({ 'slapd.conf': input(name) }),
  });
  const questions = input('questions.jsonl').trim().split('\n');
  await api.call('POST checks', snapshot('faulty.conf'));
  api.ids.workspace = (await api.call('POST workspaces', { name: 'Released', ...snapshot('slapd.conf') })).id;
  await api.call('PUT workspaces/{workspace}/dataset', Buffer.from(input('directory.ldif')));
  const save = { baseRevision: 1, message: 'Open mail', ...snapshot('changed.conf') };
  await api.call('POST workspaces/{workspace}/revisions', save);
  // The second save is out of date, and so shows the form of an error.
  await api.call('POST workspaces/{workspace}/revisions', save);
  await api.call('POST workspaces/{workspace}/revisions/1/restore', { baseRevision: 2 });
  await api.call('POST workspaces/{workspace}/simulations', {
    questions: questions.map((line) => JSON.parse(line)),
  });
  await api.call('GET workspaces');
  for (const path of ['', '/revisions', '/revisions/1', '/revisions/1/diagnostics', '/revisions/1/file'])
    await api.call(`GET workspaces/{workspace}${path}`);
  for (const path of ['dataset', 'export', 'targets']) await api.call(`GET workspaces/{workspace}/${path}`);
}

async function useServer(api: Recorder, url: string) {
  const server = { name: 'Released', url, bind: DATA_ADMIN, configBind: { kind: 'external' } };
  await api.call('POST servers/test', server);
  api.ids.server = (await api.call('POST servers', server)).id;
  const get = (path: string, params = {}) => api.call(`GET servers/{server}${path}`, undefined, params);
  await api.call('GET servers');
  for (const path of ['', '/settings', '/status', '/schema', '/schema/outline', '/password-policy/accounts'])
    await get(path);
  const { nodes } = await get('/entries', { base: SUFFIX, scope: 'sub', filter: '(uid=*)', columns: 'uid' });
  for (const path of ['/entry', '/subtree', '/password-policy', '/entry-history'])
    await get(path, { dn: nodes[0].dn });
  await get('/next-id', { attribute: 'uidNumber' });
  await get('/export', { base: SUFFIX });
  const ldif = `dn: ${nodes[0].dn}\nchangetype: modify\nreplace: description\ndescription: Changed\n`;
  await api.call('POST servers/{server}/changes', { changes: [{ ldif }] });
  await api.call('POST servers/{server}/mail-lookups', { address: 'ana@example.org', base: SUFFIX });
  await api.call('POST servers/{server}/snapshot', { workspaceId: api.ids.workspace });
}

async function monitor(api: Recorder, url: string) {
  const server = { name: 'Watched', url, bind: SERVICE_ACCOUNTS.monitoring };
  api.ids.watched = (await api.call('POST servers', server)).id;
  for (const path of ['', '/connections', '/replication'])
    await api.call(`GET servers/{watched}/monitor${path}`);
}

async function deploy(api: Recorder) {
  await api.call('POST servers/{server}/config/pull', {});
  await api.call('GET servers/{server}/config');
  const change = { kind: 'value', dn: 'cn=config', attribute: 'olcIdleTimeout', index: 0, value: '600' };
  const { fingerprint } = await api.call('POST servers/{server}/plan', { change });
  const request = { change, fingerprint, confirmSeconds: 600 };
  const started = await api.call('POST servers/{server}/deployments', request);
  api.ids.deployment = started.id;
  const state = async () => (await json(api.admin.get(`/api/v1/deployments/${started.id}`))).state;
  await expect.poll(state, { timeout: 60_000 }).toBe('unconfirmed');
  await api.call('POST deployments/{deployment}/decision', { keep: true });
  await api.call('GET deployments/{deployment}');
  for (const path of ['deployments', 'config/status']) await api.call(`GET servers/{server}/${path}`);
}

async function planOnCommandLine(api: Recorder, cli: string, url: string) {
  const ask = (args: string[], text?: string) =>
    run(process.execPath, [cli, ...args, '-H', url, '-Y', 'EXTERNAL'], { input: text });
  const changed = (await ask(['pull'])).stdout.replace('idletimeout 600', 'idletimeout 60');
  api.add('plan --format json', JSON.parse((await ask(['plan', '-', '--format', 'json'], changed)).stdout));
}

/** Uses the API as a script would, and lists each answer's status and fields. `url` is a site's ldapi URL. */
export async function listAnswerFields(admin: APIRequestContext, cli: string, url: string) {
  const api = new Recorder(admin);
  await useAccounts(api);
  await useWorkspace(api);
  await useServer(api, url);
  await monitor(api, url);
  await deploy(api);
  await planOnCommandLine(api, cli, url);
  await api.call('DELETE servers/{server}');
  await api.call('DELETE workspaces/{workspace}');
  return [...api.lines];
}
