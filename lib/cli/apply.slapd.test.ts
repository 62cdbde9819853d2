import { cpSync } from 'node:fs';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { makeCertificate } from '@/testing/certificates';
import { runCli } from '@/testing/cli';
import { FaultyProxy } from '@/testing/deploy/faulty-proxy';
import { RunningCommand } from '@/testing/deploy/running-command';
import { DATABASE_DN, DeployTarget } from '@/testing/deploy/target';
import { run } from '@/testing/process';
import { DATA_ADMIN, SERVICE_ACCOUNTS, siteEntries } from '@/testing/site/entries';

let target: DeployTarget;
afterEach(() => target.remove());

/** Three writes. */
const reworked = () =>
  `idletimeout 77\n${target.textWithLoginDenied.replace('refint_attributes member', '$& owner')}`;

test('apply changes the server, and rollback gives it its very values again, by another URL too', async () => {
  target = await DeployTarget.start();
  const before = await target.dump();
  expect(await target.rollback()).toMatchObject({ status: 1, stderr: expect.stringContaining('no apply') });
  const unasked = await runCli([
    'apply',
    target.folder.write('new.conf', target.textWithLoginDenied),
    ...target.flags(),
  ]);
  expect(unasked).toMatchObject({ status: 1, stderr: expect.stringContaining('--yes') });
  expect(await target.dump()).toEqual(before);

  const applied = await target.apply(reworked().replace(DATA_ADMIN.password, 'hunter2-new'));
  expect(applied.status, applied.stderr).toBe(0);
  expect(applied.stdout + applied.stderr).not.toContain('hunter2');
  expect(await target.loginSeesPeople()).toBe(false);
  await target.restart();

  const back = await target.rollback([], target.slapd.url);
  expect(back.status, back.stderr).toBe(0);
  expect(back.stdout + back.stderr).not.toContain('hunter2');
  expect(await target.dump()).toEqual(before);
  expect(await target.loginSeesPeople()).toBe(true);
});

test('rollback takes back the last apply to its own server, and says what drift it overwrites', async () => {
  const other = await DeployTarget.start();
  onTestFinished(() => other.remove());
  target = await DeployTarget.start();
  const first = await target.dump();
  await target.apply(target.textWithLoginDenied);
  const second = await target.dump();
  await target.apply(reworked());
  await other.apply(`idletimeout 5\n${other.text}`, ['--data-dir', target.dataDir]);
  await target.replace(DATABASE_DN, 'olcTimeLimit', '33');

  expect(await target.rollback()).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/Drift[^]*now: 33[^]*takes this drift back/),
  });
  expect(await target.dump()).toEqual(second);
  expect(await other.dump()).toContain('olcIdleTimeout: 5');
  await target.rollback(['--before', '1']);
  expect(await target.dump()).toEqual(first);
});

test('an error, a lock-out, a result that would not start and an unmet expectation are refused', async () => {
  target = await DeployTarget.start();
  const before = await target.dump();
  const expectations = `version: 1\nexpectations:\n  - { name: Open, who: "${SERVICE_ACCOUNTS.login.dn}", attribute: cn, can: read }\n`;
  const evidence = [
    ...['--expect', target.folder.write('expectations.yaml', expectations)],
    ...['--data', target.folder.write('data.ldif', siteEntries(4))],
  ];
  for (const [text, why, ...flags] of [
    [`${target.textWithLoginDenied}sizelimt 5\n`, 'sizelimt'],
    [`security ssf=128\n${target.textWithLoginDenied}`, 'lock the console out'],
    [`serverID 1 ldap://127.0.0.1:1\n${target.textWithLoginDenied}`, 'could not start'],
    [target.textWithLoginDenied, '“Open” is not met', ...evidence],
  ]) {
    expect(await target.apply(text, flags)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(why),
    });
    expect(await target.dump()).toEqual(before);
  }
  expect(await target.apply(target.textWithLoginDenied, [...evidence, '--override', 'Agreed'])).toMatchObject(
    {
      status: 0,
    },
  );
  expect(await target.loginSeesPeople()).toBe(false);
});

test('a change after which the password no longer binds is undone', async () => {
  target = await DeployTarget.start();
  const before = await target.dump();
  const result = await target.apply(
    target.textWithLoginDenied.replace('hunter2-config', '{SSHA}bm90IGEgcmVhbCBoYXNoIGF0IGFsbCE='),
    [],
    target.slapd.url,
  );
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('The server is as before') });
  expect(await target.dump()).toEqual(before);
});

test('after a failed TLS change, handshakes still work', async () => {
  let ca, keyPath;
  target = await DeployTarget.start(async (folder) => {
    ca = await makeCertificate(folder, 'ca');
    const own = await makeCertificate(folder, 'server', ca, 'IP:127.0.0.1');
    return { global: `TLSCertificateFile ${own.path}\nTLSCertificateKeyFile ${(keyPath = own.keyPath)}` };
  });
  const before = await target.dump();

  const result = await target.apply(
    target.textWithLoginDenied.replace(keyPath, ca.keyPath),
    ['-ZZ', '--ca-file', ca.path],
    target.slapd.url,
  );
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('The server is as before') });
  expect(await target.dump()).toEqual(before);
  const env = { LDAPTLS_CACERT: ca.path };
  expect(await run('ldapwhoami', ['-ZZ', ...target.bindFlags(target.slapd.url)], { env })).toMatchObject({
    status: 0,
  });
});

test('the next command settles an apply that was killed, and spares what others have changed since', async () => {
  target = await DeployTarget.start();
  const proxy = await new FaultyProxy(target.slapd.port).open();
  onTestFinished(() => proxy.close());
  const before = await target.dump();
  const file = target.folder.write('new.conf', reworked());
  const command = new RunningCommand(['apply', file, '--yes', ...target.flags(proxy.url)]);
  await Promise.race([proxy.failWrite(2, 'hang'), command.ended]);
  await command.kill('SIGKILL');
  expect(await target.dump()).not.toEqual(before);
  const copy = target.folder.directory('copy');
  cpSync(target.dataDir, copy, { recursive: true });

  const settled = await target.rollback([], proxy.url);
  expect(settled).toMatchObject({ status: 0, stderr: expect.stringContaining('It was interrupted') });
  expect(await target.dump()).toEqual(before);

  // The copy of the store still takes that apply for unfinished.
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  const stale = await target.apply(`idletimeout 99\n${target.text}`, ['--data-dir', copy], proxy.url);
  expect(stale.stderr).toContain('Somebody else has since changed `idletimeout`');
  expect(await target.dump()).toContain('olcIdleTimeout: 99');
});

test('of two applies at once, the server ends with one whole', async () => {
  target = await DeployTarget.start();
  const texts = [11, 22].map((n) => `idletimeout ${n}\n${target.text}timelimit ${n}\n`);
  const results = await Promise.all(texts.map((text) => target.apply(text)));
  for (const { status, stderr } of results)
    if (status !== 0) expect([status, stderr]).toEqual([1, expect.stringContaining('has changed since')]);
  const values = (await target.dump()).flatMap(
    (line) => /^olc(?:IdleTimeout|TimeLimit): (\d+)/.exec(line)?.[1] ?? [],
  );
  expect(values).toEqual([values[0], values[0]]);
  expect(results[['11', '22'].indexOf(values[0])]).toMatchObject({ status: 0 });
});
