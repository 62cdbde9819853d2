import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { runCli } from '@/testing/cli';
import { SlapdFolder } from '@/testing/slapd';

const folder = new SlapdFolder();
afterAll(() => folder.remove());
const cli = (args, input?) => runCli(args, { cwd: folder.path, input });

describe('check', () => {
  folder.write('typo.conf', '# A typo.\nthreds 4\n');
  folder.write('weak.conf', 'TLSProtocolMin 3.1\n');

  test('json', async () => {
    const { status, stdout } = await cli(['check', 'typo.conf', '-', '--format', 'json'], 'threads 4\n');
    const place = { file: 'typo.conf', line: 2, column: 1, endLine: 2, endColumn: 7 };
    const message = 'slapd does not know threds. Did you mean threads?';
    expect(status).toBe(1);
    expect(JSON.parse(stdout).files).toEqual([
      {
        path: 'typo.conf',
        ok: false,
        diagnostics: [{ ...place, severity: 'error', code: 'unknown-directive', message }],
      },
      { path: '-', ok: true, diagnostics: [] },
    ]);
  });

  test('--data lists the entries of an export that would not load, as upgrade does', async () => {
    folder.write('site.conf', 'include core.schema\ndatabase mdb\nsuffix o=x\ndirectory /tmp\n');
    folder.write(
      'export.ldif',
      'dn: o=x\nobjectClass: organization\ncreateTimestamp: 20200101000000Z\n\ndn: cn=a,ou=b,o=x\nobjectClass: device\n',
    );
    const finding = /^export.ldif:5:1: error: cn=a,ou=b,o=x: Its parent ou=b,o=x does not exist.*result 32/m;
    expect(await cli(['check', 'site.conf', '--data', 'export.ldif'])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(finding),
    });
    expect(await cli(['upgrade', 'site.conf', '--to', '2.6', '--data', 'export.ldif'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(finding),
    });
    expect(await cli(['check', 'site.conf', '--data', 'export.ldif', '--seed'])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^export.ldif:3:1: error: .*createTimestamp.*result 19/m),
    });
  });

  test('sarif', async () => {
    const [run] = JSON.parse((await cli(['check', 'weak.conf', '--format', 'sarif'])).stdout).runs;
    expect(run.tool.driver.rules[run.results[0].ruleIndex].id).toBe('weak-tls');
    expect(run.results[0].locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: 'weak.conf' },
      region: { startLine: 1, startColumn: 16, endLine: 1, endColumn: 19 },
    });
  });

  test('a warning fails only with --strict', async () => {
    expect(await cli(['check', 'weak.conf'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^weak.conf:1:16: warning: /),
    });
    expect(await cli(['check', 'weak.conf', '--strict'])).toMatchObject({ status: 1 });
  });

  test('a missing or binary file exits 2, and the others are still checked', async () => {
    folder.write('binary', new Uint8Array([0x7f, 0, 1, 2, 3, 4, 5]));
    const { status, stdout, stderr } = await cli(['check', 'none', 'binary', 'weak.conf']);
    expect([status, stdout]).toEqual([2, expect.stringContaining('weak-tls')]);
    expect(stderr).toMatch(/cannot read none: there is no such file.*binary: This is not a text file/s);
  });

  test('--fix mends the file and an include found beside it', async () => {
    const main = folder.write('fix/slapd.conf', '\ufeffinclude /etc/nowhere/more.conf\r\n');
    const more = folder.write('fix/more.conf', Buffer.from('threads 4 # f\xfcr alle\n', 'latin1'));
    expect(await cli(['check', '--fix', main])).toMatchObject({ status: 0 });
    expect([main, more].map((path) => readFileSync(path, 'latin1'))).toEqual([
      'include /etc/nowhere/more.conf\r\n',
      '# f\xfcr alle\nthreads 4\n',
    ]);
  });
});

test('convert prints the other format, and nothing for a file with errors', async () => {
  const { stdout } = await cli(['convert', '-', '--to', 'cn-config'], 'threads 4\n');
  expect(stdout).toContain('olcThreads: 4\n');
  expect((await cli(['convert', '-', '--to', 'slapd.conf'], stdout)).stdout).toMatch(/^threads 4\n/);
  expect(await cli(['convert', '-', '--to', 'cn-config'], 'threads 1\n')).toMatchObject({
    status: 1,
    stdout: '',
  });
});

test('upgrade always prints the file, with changed includes in place', async () => {
  folder.write('old/db.conf', 'database bdb\nsuffix ""\n');
  const { status, stdout, stderr } = await cli([
    'upgrade',
    folder.write('old/slapd.conf', 'threads 1\ninclude db.conf\n'),
    '--to',
    '2.6',
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^threads 1\n# Upgraded in place of: include db.conf\nmoduleload back_mdb\ndatabase mdb\n/,
  );
  expect(stderr).toMatch(/db.conf:1: to do: Export.*slapd.conf:1:9: error/s);
});

describe('a piece', () => {
  folder.write('own.schema', "objectclass ( 1.2.3 NAME 'own' AUXILIARY MAY mail )\n");
  folder.write('rules.conf', 'access to * by users read\n');
  folder.write('ids.conf', 'serverID 1 ldap://one.example.com\n');

  test('that is a schema is converted under a name of choice', async () => {
    const { status, stdout } = await cli(['convert', 'own.schema', '--to', 'cn-config', '--name', 'site']);
    expect([status, stdout.split('\n')[0]]).toEqual([0, 'dn: cn=site,cn=schema,cn=config']);
  });

  test('is named as one where diff compares it with a whole', async () => {
    expect((await cli(['diff', 'ids.conf', 'rules.conf'])).stderr).toMatch(
      /^NEW: .*not a whole configuration/,
    );
  });
});

test('check --listen finds that no serverID URL is a listener', async () => {
  const args = ['check', '-', '--listen', 'ldaps:/// ldapi:///'];
  const { status, stdout } = await cli(args, 'serverID 1 ldap://one.example.com\n');
  expect([status, stdout]).toEqual([1, expect.stringContaining('slapd will not start')]);
});
