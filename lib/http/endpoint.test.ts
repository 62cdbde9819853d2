import { expect, test } from 'vitest';
import { listAuditEvents } from '@/lib/services/audit/audit-log';
import { createToken, listTokens, revokeToken } from '@/lib/services/auth/tokens';
import { listWorkspaces } from '@/lib/services/workspaces/workspaces';
import * as workspaces from '@/app/api/v1/workspaces/route';
import { openConsole, snapshotOf } from '@/testing/console';
import { CLIENT_ADDRESS_HEADER, shareContext } from './current-context';

async function open() {
  const admin = await openConsole();
  shareContext(admin.context);
  const tokenOf = (name: string, role, days = 1) => createToken(admin, { name, role, days });
  const refusals = async () => (await listAuditEvents(admin, { action: 'request.' })).events.toReversed();
  return { admin, tokenOf, refusals };
}

function create(token: string, headers = {}, name = 'Test') {
  const request = new Request('http://localhost/api/v1/workspaces?secret=hunter2', {
    method: 'POST',
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ name, ...snapshotOf({ 'slapd.conf': 'rootpw hunter2\n' }) }),
  });
  return workspaces.POST(request, { params: Promise.resolve({}) });
}

test('a request that is refused for its role or its token is audited, without secrets', async () => {
  const { admin, tokenOf, refusals } = await open();
  const tokens = [
    await tokenOf('low', 'viewer'),
    await tokenOf('old', 'editor', -1),
    await tokenOf('gone', 'editor'),
  ];
  await revokeToken(admin, tokens[2].id);
  for (const { token } of tokens) await create(token, { [CLIENT_ADDRESS_HEADER]: '192.0.2.1' });
  const common = { action: 'request.refused', target: 'POST /api/v1/workspaces', address: '192.0.2.1' };
  expect(await refusals()).toMatchObject([
    { ...common, actor: '(token low)', detail: 'This needs the role Editor, and yours is Viewer.' },
    { ...common, actor: '(not signed in)', detail: expect.stringMatching(/expired.*old/) },
    { ...common, actor: '(not signed in)', detail: expect.stringContaining('revoked') },
  ]);
  expect(JSON.stringify(await refusals())).not.toMatch(/hunter2|slapdc_/);
  expect(await listTokens(admin)).toHaveLength(2);
});

test('strangers cannot fill the audit log, nor keep an account out of it', async () => {
  const { admin, tokenOf, refusals } = await open();
  for (let count = 0; count < 40; count++) await create('wrong');
  expect(await refusals()).toHaveLength(30);
  expect((await refusals()).at(-1).detail).toContain('Further refusals');
  for (let host = 0; host < 250; host++)
    await create('wrong', { [CLIENT_ADDRESS_HEADER]: `192.0.2.${host}` });
  await create((await tokenOf('low', 'viewer')).token);
  expect(await admin.context.db.auditEvent.count({ where: { action: 'request.refused' } })).toBe(201);
});

test('what is sent twice with one key is made once, for that account and that body alone', async () => {
  const { admin, tokenOf } = await open();
  const [{ token }, other] = [await tokenOf('a', 'editor'), await tokenOf('b', 'editor')];
  const key = { 'idempotency-key': 'k' };
  const answers = [
    ...(await Promise.all([create(token, key), create(token, key)])),
    await create(token, key),
  ];
  expect(answers.map(({ status }) => status)).toEqual([201, 201, 201]);
  const [made, ...others] = await listWorkspaces(admin);
  expect([await Promise.all(answers.map((answer) => answer.json())), others]).toEqual([
    [made, made, made],
    [],
  ]);
  await Promise.all([create(other.token, key), create(token, key, 'Another'), create(token)]);
  expect(await listWorkspaces(admin)).toHaveLength(4);
});
