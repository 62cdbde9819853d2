import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { makeCertificate } from '@/testing/certificates';
import { CLI_PATH, runCli } from '@/testing/cli';
import { FaultyWire } from '@/testing/deploy/faulty-wire';
import { DATABASE_DN, DeployTarget } from '@/testing/deploy/target';
import { run } from '@/testing/process';

let target: DeployTarget;
beforeEach(() => void (target = new DeployTarget()));
afterEach(() => target.remove());

const closed = () => target.text.replace('by * read', 'by users read');
/** Three writes. */
const reworked = () => `idletimeout 77\n${closed()}overlay refint\n`;

test('apply changes the server, and rollback gives it its very values again, by another URL too', async () => {
  await target.start();
  const before = await target.dump();
  expect(await target.rollback()).toMatchObject({ status: 1, stderr: expect.stringContaining('no apply') });
  const unasked = await runCli(['apply', target.folder.write('new.conf', closed()), ...target.flags()]);
  expect(unasked).toMatchObject({ status: 1, stderr: expect.stringContaining('--yes') });
  expect(await target.dump()).toEqual(before);

  const applied = await target.apply(reworked().replace('hunter2-data', 'hunter2-new'));
  expect(applied.status, applied.stderr).toBe(0);
  expect(applied.stdout + applied.stderr).not.toContain('hunter2');
  expect(await target.anonymousSeesEntry()).toBe(false);
  await target.slapd.stop();
  await target.startAgain();

  const back = await runCli(['rollback', '--yes', ...target.flags(target.slapd.ldapiUrl)]);
  expect(back.status, back.stderr).toBe(0);
  expect(back.stdout + back.stderr).not.toContain('hunter2');
  expect(await target.dump()).toEqual(before);
  expect(await target.anonymousSeesEntry()).toBe(true);
});

test('rollback takes back the last apply to its own server, and says what drift it overwrites', async () => {
  const other = await new DeployTarget().start();
  onTestFinished(() => other.remove());
  await target.start();
  const first = await target.dump();
  await target.apply(closed());
  const second = await target.dump();
  await target.apply(reworked());
  await other.apply(`idletimeout 5\n${other.text}`, '--data-dir', target.dataDir);
  await target.replace(DATABASE_DN, 'olcTimeLimit', '33');

  expect(await target.rollback()).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/Drift[^]*now: 33/),
  });
  expect(await target.dump()).toEqual(second);
  expect(await other.dump()).toContain('olcIdleTimeout: 5');
  await target.rollback('--before', '1');
  expect(await target.dump()).toEqual(first);
});

test('an error, a lock-out, a result that would not start and an unmet expectation are refused', async () => {
  await target.start();
  const before = await target.dump();
  const expectations = 'version: 1\nexpectations:\n  - { name: Open, who: anonymous, can: read }\n';
  const evidence = [
    ...['--expect', target.folder.write('expectations.yaml', expectations)],
    ...[
      '--data',
      target.folder.write('data.ldif', 'dn: dc=example,dc=org\nobjectClass: domain\ndc: example\n'),
    ],
  ];
  for (const [text, why, ...flags] of [
    [`${closed()}sizelimt 5\n`, 'sizelimt'],
    [`security ssf=128\n${closed()}`, 'lock the console out'],
    [`serverID 1 ldap://127.0.0.1:1\n${closed()}`, 'could not start'],
    [closed(), '“Open” is not met', ...evidence],
  ]) {
    expect(await target.apply(text, ...flags)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(why),
    });
    expect(await target.dump()).toEqual(before);
  }
  expect(await target.apply(closed(), ...evidence, '--override', 'Agreed')).toMatchObject({ status: 0 });
  expect(await target.anonymousSeesEntry()).toBe(false);
});

test('a change after which the password no longer binds is undone', async () => {
  await target.start();
  const before = await target.dump();
  const result = await target.apply(
    closed().replace('hunter2-config', '{SSHA}bm90IGEgcmVhbCBoYXNoIGF0IGFsbCE='),
  );
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('The server is as before') });
  expect(await target.dump()).toEqual(before);
});

test('after a failed TLS change, handshakes still work', async () => {
  const ca = await makeCertificate(target.folder, 'ca');
  const { path, keyPath } = await makeCertificate(target.folder, 'server', ca, 'IP:127.0.0.1');
  const tls = (key: string) => `TLSCertificateFile ${path}\nTLSCertificateKeyFile ${key}\n`;
  await target.start(tls(keyPath));
  const before = await target.dump();

  const result = await target.apply(tls(ca.keyPath) + closed(), '-ZZ', '--ca-file', ca.path);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('The server is as before') });
  expect(await target.dump()).toEqual(before);
  const env = { LDAPTLS_CACERT: ca.path };
  expect(await run('ldapwhoami', ['-x', '-ZZ', ...target.bindFlags()], { env })).toMatchObject({ status: 0 });
});

async function applyThrough(wire: FaultyWire, text: string) {
  const file = target.folder.write('held.conf', text);
  const child = spawn(process.execPath, [CLI_PATH, 'apply', file, '--yes', ...target.flags(wire.url)], {
    stdio: 'ignore',
  });
  const ended = once(child, 'close');
  await Promise.race([wire.failWrite(2, 'hang'), ended]);
  return async () => {
    child.kill('SIGKILL');
    await ended;
  };
}

async function wired() {
  await target.start();
  const wire = await new FaultyWire(target.slapd.port).open();
  onTestFinished(() => wire.close());
  return wire;
}

test('the next command settles an apply that was killed, and spares what others have changed since', async () => {
  const wire = await wired();
  const before = await target.dump();
  await (
    await applyThrough(wire, reworked())
  )();
  expect(await target.dump()).not.toEqual(before);
  const copy = target.folder.directory('copy');
  cpSync(target.dataDir, copy, { recursive: true });

  const settled = await target.rollback('-H', wire.url);
  expect(settled).toMatchObject({ status: 0, stderr: expect.stringContaining('It was interrupted') });
  expect(await target.dump()).toEqual(before);

  // The copy of the store still takes that apply for unfinished.
  await target.replace('cn=config', 'olcIdleTimeout', '99');
  const stale = await target.apply(`idletimeout 99\n${target.text}`, '-H', wire.url, '--data-dir', copy);
  expect(stale.stderr).toContain('Somebody else has since changed `idletimeout`');
  expect(await target.dump()).toContain('olcIdleTimeout: 99');
});

test('of two applies at once, the server ends with one whole', async () => {
  await target.start();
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
