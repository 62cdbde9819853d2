import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import { runCli } from '@/testing/cli';
import { ConfigServer } from '@/testing/deploy/server';
import { runOrThrow } from '@/testing/process';
import { MODULE_DIR, SCHEMA_DIR, SlapdFolder } from '@/testing/slapd';

const folder = new SlapdFolder();
let server;
let flags;

beforeAll(async () => {
  const { uid, gid } = userInfo();
  const ldif = readFileSync(`${SCHEMA_DIR}/../../../usr/share/slapd/slapd.init.ldif`, 'utf8')
    .replaceAll('/etc/ldap/schema', SCHEMA_DIR)
    .replaceAll('/usr/lib/ldap', MODULE_DIR)
    .replaceAll('@SUFFIX@', 'dc=example,dc=com')
    .replaceAll('@PASSWORD@', 'data-secret')
    .replaceAll(/(\/var)?\/run\/slapd/g, folder.path)
    .replaceAll('/var/lib/ldap', folder.directory('data'))
    .replaceAll('gidNumber=0+uidNumber=0', `gidNumber=${gid}+uidNumber=${uid}`);
  const slapdD = folder.directory('slapd.d');
  await runOrThrow('slapadd', ['-n0', '-F', slapdD], { input: ldif });
  const entry = 'dn: dc=example,dc=com\nobjectClass: domain\ndescription: visible\n';
  await runOrThrow('slapadd', ['-n1', '-F', slapdD], { input: entry });
  server = await ConfigServer.start(folder, ['-F', slapdD], { kind: 'external' });
  flags = ['-H', server.slapd.ldapiUrl, '-Y', 'EXTERNAL'];
});

afterAll(async () => {
  await server?.stop();
  folder.remove();
});

async function anonymousSearch() {
  const args = ['-xLLL', '-H', server.slapd.url, '-b', 'dc=example,dc=com', 'description'];
  return (await runOrThrow('ldapsearch', args)).stdout;
}

test('a stock server pulls, plans empty, takes a change through ldapmodify and rolls back', async () => {
  const before = await server.read();
  const { stdout: pulled } = await runCli(['pull', ...flags]);
  expect(pulled).toContain('database mdb\nsuffix "dc=example,dc=com"\n');
  await runOrThrow('slaptest', ['-u', '-f', folder.writeConfig(pulled)]);
  expect(await runCli(['plan', folder.configPath, ...flags])).toMatchObject({
    status: 0,
    stdout: '',
    stderr: '',
  });

  const edited = pulled.replace(
    'access to attrs=userPassword',
    'access to attrs=description by users read\n$&',
  );
  const plan = await runCli(['plan', '-', ...flags], { input: edited });
  expect(plan.stdout).toBe(
    'dn: olcDatabase={1}mdb,cn=config\nchangetype: modify\nadd: olcAccess\nolcAccess: {0}to attrs=description by users read\n-\n',
  );
  expect(plan.stderr).toContain('1. In the database dc=example,dc=com, add 1 access rule. [access]');
  await runOrThrow('ldapmodify', flags, { input: plan.stdout });
  expect(await anonymousSearch()).not.toContain('visible');
  expect((await server.plan(edited)).steps).toEqual([]);

  expect(await server.restore(before)).toMatchObject({ state: 'applied', leftovers: [] });
  expect(await anonymousSearch()).toContain('visible');
  await server.restart();
  expect(fingerprintOf(await server.read())).toBe(fingerprintOf(before));
});

test('it takes a change through apply, and rollback gives it its very values again', async () => {
  const before = fingerprintOf(await server.read());
  const own = [...flags, '--yes', '--data-dir', folder.directory('console')];
  const input = (await runCli(['pull', ...flags])).stdout.replace(
    'access to attrs=userPassword',
    'access to attrs=description by users read\n$&',
  );
  expect(await runCli(['apply', '-', ...own], { input })).toMatchObject({ status: 0 });
  expect(await anonymousSearch()).not.toContain('visible');
  expect(await runCli(['rollback', ...own])).toMatchObject({ status: 0 });
  expect(fingerprintOf(await server.read())).toBe(before);
});
