import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CATALOG } from '@/lib/config/catalog/catalog';
import { isAllowedInSandbox } from '@/lib/config/catalog/sandbox';
import { convertConfig } from '@/lib/config/convert/convert';
import { loadConfigFromFiles, loadConfigFromText } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { sandboxFiles } from '@/lib/config/sandbox/files';
import type { SandboxConfigOptions } from '@/lib/config/sandbox/write-config';
import { sourceFromText } from '@/lib/config/source';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { parseQuestion, type Question } from '@/lib/simulator/questions';
import { RELEASE, SlapdFolder, configPreamble } from '@/testing/slapd';
import { realisticConfig } from '@/testing/slaptest';
import { Connection } from '../connection/connection';
import { textsOf } from '../connection/raw-entry';
import { askSandbox, type AskableQuestion } from './ask';
import { SandboxFolder } from './folder';
import { findSlapd } from './installation';
import { sandboxQuestion } from './question';

const PASSWORD = 'throw-away';
const SUFFIX = 'dc=example,dc=com';
const ANA = `cn=ana,${SUFFIX}`;
const DATABASE = `database mdb\nsuffix ${SUFFIX}\nrootdn cn=admin,${SUFFIX}\nrootpw real-root\ndirectory /var/lib/ldap\n`;
const LDIF = `dn: ${SUFFIX}\nobjectClass: domain\ndc: example

dn: ${ANA}\nobjectClass: person\ncn: ana\nsn: Sample\nuserPassword: real-user\n`;

const conf = (text: string, release = RELEASE) =>
  loadConfigFromText(configPreamble(['core', 'cosine', 'inetorgperson', 'nis', 'dyngroup']) + text, release);

async function build(config: Config, ldif = LDIF, purpose: SandboxConfigOptions['purpose'] = 'browse') {
  const { program, modules, release, version } = (await findSlapd())!;
  const files = sandboxFiles(config, loadDataset(ldif, config.schema).dataset, {
    purpose,
    password: PASSWORD,
    modules,
    release,
  });
  const folder = await SandboxFolder.create(program, files);
  onTestFinished(() => folder.remove());
  const ask = (question) => askSandbox(folder, question, { password: PASSWORD, version });
  return { folder, files, ask };
}

async function start(config: Config, ldif = LDIF) {
  const { folder, files } = await build(config, ldif);
  const slapd = await folder.serve();
  onTestFinished(() => slapd.stop());
  const admin = await Connection.open(slapd, { kind: 'simple', dn: files.adminDn, password: PASSWORD });
  return { folder, files, slapd, admin, leftOut: folder.notes.map(({ subject }) => subject) };
}

test('nothing on the allow-list touches the host or holds a secret', () => {
  expect(CATALOG.filter((entry) => isAllowedInSandbox(entry) && (entry.host || entry.secret))).toEqual([]);
});

test('a workspace makes the sandbox touch nothing outside its own folder', async () => {
  const outside = new SlapdFolder();
  onTestFinished(() => outside.remove());
  let calls = 0;
  const provider = createServer((socket) => (calls++, socket.destroy())).listen(0, '127.0.0.1');
  onTestFinished(() => void provider.close());
  await once(provider, 'listening');
  const url = `ldap://127.0.0.1:${(provider.address() as AddressInfo).port}`;
  const precious = outside.write('precious', 'keep me');
  outside.write(
    'Mark.pm',
    `package Mark; open(my $f, '>', '${outside.path}/perl-ran'); sub new { bless {} } 1;`,
  );
  const included = outside.write('more.conf', 'sizelimit 7\n');
  const before = readdirSync(outside.path);

  const { admin, slapd, folder, files, leftOut } = await start(
    conf(`logfile ${precious}
"LOG\\File" ${precious}
pidfile ${precious}
argsfile ${outside.path}/args
include ${included}
moduleload ${outside.path}/module.so
moduleload back_perl
moduleload auditlog
${DATABASE}directory ${outside.path}
overlay auditlog
auditlog ${outside.path}/audit
database mdb
suffix o=copy
rootdn o=copy
directory ${outside.path}
syncrepl rid=1 provider=${url} searchbase=o=copy type=refreshAndPersist retry="1 +"
database perl
suffix o=perl
perlModulePath ${outside.path}
perlModule Mark
`),
  );
  const change = { operation: 'add', attribute: 'description', values: ['new'] } as const;
  await admin.write({ kind: 'modify', dn: ANA, modifications: [change] });
  const logFile = { operation: 'replace', attribute: 'olcLogFile', values: [precious] } as const;
  await expect(
    admin.write({ kind: 'modify', dn: 'cn=config', modifications: [logFile] }),
  ).rejects.toMatchObject({ code: 13 });
  await slapd.stop();

  expect(readdirSync(outside.path)).toEqual(before);
  expect(readFileSync(precious, 'utf8')).toBe('keep me');
  expect(calls).toBe(0);
  expect(existsSync(folder.path)).toBe(false);
  expect(files.conf).not.toMatch(/sizelimit 7|perl|syncrepl|real-root/i);
  expect(files.conf).not.toContain(outside.path);
  expect(leftOut).toEqual(
    expect.arrayContaining([
      'logfile',
      'include',
      'moduleload back_perl',
      'syncrepl',
      'database perl',
      'overlay auditlog',
    ]),
  );
});

test('no value can begin a directive of its own', async () => {
  const withRealm = (value: string) =>
    loadConfigFromText(
      convertConfig(conf(`sasl-realm REALM\n${DATABASE}`), 'cn-config').text.replace(
        ': REALM',
        `:: ${btoa(value)}`,
      ),
      RELEASE,
    );
  await expect(build(withRealm('"x\nlogfile log"'))).rejects.toThrow('control character');
  const long = `${'x'.repeat(2030)}logfile`.repeat(3);
  const { admin } = await start(withRealm(long));
  expect(textsOf(await admin.read('cn=config'), 'olcSaslRealm')).toEqual([long]);
});

test('secrets are replaced, and a policy entry cannot name a library', async () => {
  const policy = `dn: cn=policy,${SUFFIX}\nobjectClass: device\nobjectClass: pwdPolicy\nobjectClass: pwdPolicyChecker
cn: policy\npwdAttribute: userPassword\npwdCheckModule: check.so\n`;
  const broken = `dn: cn=bo,${SUFFIX}\nobjectClass: person\ncn: bo\n`;
  const { admin, leftOut } = await start(
    conf(`moduleload ppolicy\nsecurity tls=1\n${DATABASE}overlay ppolicy\n`, '2.6'),
    [LDIF, policy, broken].join('\n'),
  );
  expect(textsOf(await admin.read(ANA), 'userPassword')).toEqual([PASSWORD]);
  expect(leftOut).toEqual(
    expect.arrayContaining(['attribute pwdCheckModule', 'security', '1 of the entries']),
  );
  const modifications = [{ operation: 'add', attribute: 'pwdCheckModule', values: ['check.so'] }] as const;
  await expect(
    admin.write({ kind: 'modify', dn: `cn=policy,${SUFFIX}`, modifications }),
  ).rejects.toMatchObject({ code: 19 });
});

test.each([
  ['2.4', 'include ppolicy.schema', ''],
  ['2.5', '', 'lastbind on'],
  ['2.6', '', 'lastbind on'],
] as const)('a workspace for %s runs on the installed release', async (target, schema, newer) => {
  const policy = `dn: cn=policy,${SUFFIX}\nobjectClass: device\nobjectClass: pwdPolicy\npwdAttribute: userPassword\n`;
  const { admin, leftOut } = await start(
    conf(`${schema}\nmoduleload ppolicy\n${DATABASE}${newer}\noverlay ppolicy\n`, target),
    `${LDIF}\n${policy}`,
  );
  expect(textsOf(await admin.read(`cn=policy,${SUFFIX}`), 'objectClass')).toContain('pwdPolicy');
  expect(leftOut.includes('lastbind')).toBe(RELEASE === '2.4' && newer !== '');
});

const read = (path: string) => readFileSync(join(import.meta.dirname, '../../..', path), 'utf8');

test.each(['overlays', 'provider', 'replica'])(
  'the %s configuration starts in both formats',
  async (name) => {
    const folder = new SlapdFolder();
    onTestFinished(() => folder.remove());
    const config = loadConfigFromText(realisticConfig(name, folder), RELEASE);
    for (const each of [config, loadConfigFromText(convertConfig(config, 'cn-config').text, RELEASE)]) {
      const { admin } = await start(each, '');
      expect(await admin.read('cn=Monitor')).toBeDefined();
    }
  },
);

test('the sample loads whole', async () => {
  const files = ['slapd.conf', 'schema/mail.schema'].map((path) =>
    sourceFromText(path, read(`sample/${path}`)),
  );
  const ldif = read('sample/directory.ldif');
  const { admin } = await start(loadConfigFromFiles(files, 'slapd.conf', '2.6'), ldif);
  expect((await admin.search({ base: SUFFIX, scope: 'sub' })).entries).toHaveLength(
    ldif.match(/^dn:/gm)!.length,
  );
});

test('a broken rule is refused, and never left out', async () => {
  await expect(build(conf(`${DATABASE}access to * by * raed`))).rejects.toThrow(/slapd.conf, line 13/);
});

test('a missing slapd is found missing', async () => {
  expect(await findSlapd([import.meta.dirname])).toBeUndefined();
});

test.each<[Question, object]>([
  [{ kind: 'access', as: ANA, entry: ANA, attribute: 'sn', level: 'write' }, { allowed: false }],
  [
    { kind: 'access', as: ANA, entry: ANA, attribute: 'sn', level: 'write', connection: { ssf: 128 } },
    { allowed: true },
  ],
  [{ kind: 'bind', entry: ANA }, { result: 0 }],
  [{ kind: 'bind', entry: SUFFIX }, { result: 49 }],
  [
    { kind: 'search', as: ANA, base: SUFFIX },
    { result: 4, entryCount: 1 },
  ],
  [{ kind: 'compare', as: ANA, entry: ANA, attribute: 'sn', value: 'sample' }, { result: 6 }],
  [{ kind: 'change', as: ANA, ldif: `dn: ${ANA}\nchangetype: delete` }, { result: 50 }],
])('real slapd answers %j', async (question, verdict) => {
  const rules = 'sizelimit 1\naccess to * by self ssf=128 write by users read by * auth\n';
  const { ask } = await build(conf(DATABASE + rules), LDIF, 'check');
  expect(await ask(parseQuestion(question))).toEqual(verdict);
});

describe('with a password', () => {
  const policy = `dn: cn=policy,${SUFFIX}\nobjectClass: device\nobjectClass: pwdPolicy\npwdAttribute: 2.5.4.35
pwdCheckQuality: 1\npwdMinLength: 8\n`;
  const ldif = `${LDIF}\n${policy}\ndn: cn=bo,${SUFFIX}\nobjectClass: person\nsn: bo\nuserPassword: {NONE}x\n`;
  const rules = `access to * by self write by * auth\noverlay ppolicy\nppolicy_default cn=policy,${SUFFIX}\n`;
  const config = conf(`moduleload ppolicy\n${DATABASE}${rules}`, '2.6');
  const source = { config, dataset: loadDataset(ldif, config.schema).dataset, password: PASSWORD };
  const fitted = (question: Question) =>
    sandboxQuestion(parseQuestion(question) as AskableQuestion, source).question;

  test.each<[Question, number]>([
    [{ kind: 'bind', entry: ANA, password: 'real-user' }, 0],
    [{ kind: 'bind', entry: ANA, password: PASSWORD }, 49],
    [{ kind: 'bind', entry: `cn=admin,${SUFFIX}`, password: 'real-root' }, 0],
    [{ kind: 'bind', entry: `cn=bo,${SUFFIX}` }, 49],
    [{ kind: 'password', as: ANA, newPassword: 'long enough', oldPassword: 'real-user' }, 0],
    [{ kind: 'password', as: ANA, newPassword: 'long enough', oldPassword: 'wrong' }, 53],
    [{ kind: 'password', as: ANA, newPassword: 'short' }, 19],
  ])('real slapd ends %j with %i', async (question, result) => {
    const { ask } = await build(config, ldif, 'check');
    expect(await ask(fitted(question))).toEqual({ result });
  });

  test('a wrong password under pwdMinDelay crashes 2.5, which is told as a crash', async () => {
    const delaying = ldif.replace(
      'pwdMinLength: 8',
      'pwdLockout: TRUE\npwdMaxFailure: 5\npwdMinDelay: 2\npwdMaxDelay: 60',
    );
    // 2.4 has no pwdMinDelay.
    const { ask } = await build(config, RELEASE === '2.4' ? ldif : delaying, 'check-bind');
    const answer = ask(fitted({ kind: 'bind', entry: ANA, password: 'wrong' }));
    if (RELEASE === '2.5') await expect(answer).rejects.toThrow(/slapd 2\.5\.\d+ crashed on this request/);
    else expect(await answer).toEqual({ result: 49 });
  });

  test.each<[Question, string]>([
    [{ kind: 'password', as: ANA, newPassword: 'real-user' }, 'used before'],
    [
      { kind: 'change', ldif: `dn: ${ANA}\nchangetype: modify\ndelete: userPassword\nuserPassword: x` },
      'by its value',
    ],
    [{ kind: 'bind', entry: ANA, password: '' }, 'only a DN'],
    [{ kind: 'bind', entry: ANA, at: '2030-01-01' }, 'only for the present'],
  ])('%j is not asked', (question, reason) => {
    expect(() => fitted(question)).toThrow(reason);
  });
});
