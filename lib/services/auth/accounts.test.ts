import { expect, test } from 'vitest';
import { openConsole } from '@/testing/console';
import { listAuditEvents } from '../audit/audit-log';
import { createAccount, deleteAccount, resetPassword, setRole } from './accounts';
import { signIn } from './sessions';
import { createToken } from './tokens';

const password = 'a password for tests';

test('a new password, set in another process, ends the pause of that account alone', async () => {
  const server = await openConsole();
  const { id } = await createAccount(server, { username: 'ann', role: 'admin', password });
  const attempt = (username: string, password: string) =>
    signIn({ context: server.context, address: '192.0.2.1' }, { username, password }).then(
      () => 'signed in',
      ({ code }) => code,
    );
  // Enough for the limit of the address too.
  for (let count = 0; count < 51; count++) await attempt('ann', 'wrong');
  expect(await attempt('ann', password)).toBe('rate-limited');
  await resetPassword(await openConsole(server.context.dataDir), id, `${password} 2`);
  expect(await attempt('ann', `${password} 2`)).toBe('signed in');
  expect(await attempt('bob', password)).toBe('rate-limited');
});

test('the audit log names the tokens that a lower role limits, and that a deletion ends', async () => {
  const host = await openConsole();
  await createAccount(host, { username: 'root', role: 'admin', password });
  const account = await createAccount(host, { username: 'ann', role: 'admin', password });
  await createToken({ ...host, account }, { name: 'deploy', role: 'admin', days: 1 });
  await createToken({ ...host, account }, { name: 'read', role: 'viewer', days: 1 });
  await setRole(host, account.id, 'editor');
  await deleteAccount(host, account.id);
  expect((await listAuditEvents(host, {})).events.slice(0, 4).toReversed()).toMatchObject([
    { action: 'account.set-role', detail: 'admin → editor; token deploy: admin → editor' },
    { action: 'token.revoke', target: 'deploy', detail: 'with the account ann' },
    { action: 'token.revoke', target: 'read', detail: 'with the account ann' },
    { action: 'account.delete', target: 'ann' },
  ]);
});
