import { expect, request, type APIRequestContext } from '@playwright/test';
import { sourceFromBytes } from '../../lib/config/source';
import type { ConsoleServer } from './server';

export const PASSWORD = 'a password for tests';

export type Role = 'viewer' | 'editor' | 'admin';

export interface WorkspaceFiles {
  /** The first is the main file. */
  files: Record<string, string | Buffer>;
  ldif?: string | Buffer;
  name?: string;
  release?: string;
}

export async function json<T = { id: string }>(answer: ReturnType<APIRequestContext['get']>) {
  const response = await answer;
  await expect(response).toBeOK();
  return (response.status() === 204 ? undefined : await response.json()) as T;
}

export async function signedIn(server: ConsoleServer, username: string, password = PASSWORD) {
  const api = await request.newContext({ baseURL: server.url });
  await json(api.post('/api/v1/session', { data: { username, password } }));
  return api;
}

/** Makes one account for each role, named as the role, and signs each in. */
export async function setUpAccounts(server: ConsoleServer): Promise<Record<Role, APIRequestContext>> {
  const admin = await request.newContext({ baseURL: server.url });
  const token = new URL(server.setupLink).hash.slice(1);
  await json(admin.post('/api/v1/setup', { data: { token, username: 'admin', password: PASSWORD } }));
  const add = async (role: Role) => {
    await json(admin.post('/api/v1/accounts', { data: { username: role, role, password: PASSWORD } }));
    return signedIn(server, role);
  };
  return { admin, editor: await add('editor'), viewer: await add('viewer') };
}

export function toSources(files: WorkspaceFiles['files']) {
  return Object.entries(files).map(([path, content]) => {
    const source = sourceFromBytes(path, Buffer.from(content));
    if (!source.ok) throw new Error(source.error.message);
    return source.value;
  });
}

/** Returns the new workspace's id. Without files, it is a copy of the sample. */
export async function createWorkspace(api: APIRequestContext, content?: WorkspaceFiles): Promise<string> {
  if (!content) return (await json(api.post('/api/v1/workspaces/sample'))).id;
  const { ldif, name = 'Test', release } = content;
  const files = toSources(content.files);
  const { id } = await json(
    api.post('/api/v1/workspaces', { data: { name, release, files, mainPath: files[0]?.path } }),
  );
  if (ldif) await json(api.put(`/api/v1/workspaces/${id}/dataset`, { data: Buffer.from(ldif) }));
  return id;
}

export function saveRevision(
  api: APIRequestContext,
  id: string,
  baseRevision: number,
  files: WorkspaceFiles['files'],
  message = 'Change',
) {
  const data = { baseRevision, message, files: toSources(files), mainPath: Object.keys(files)[0] };
  return api.post(`/api/v1/workspaces/${id}/revisions`, { data });
}

export async function savedBytes(api: APIRequestContext, id: string, revision: number, path = 'slapd.conf') {
  const response = await api.get(`/api/v1/workspaces/${id}/revisions/${revision}/file`, { params: { path } });
  await expect(response).toBeOK();
  return response.body();
}
