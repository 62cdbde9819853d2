import { readFileSync, rmSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { readConfig } from '@/lib/cli/io/read-config';
import { sourceFromText } from '@/lib/config/source';
import * as installation from '@/lib/slapd/sandbox/installation';
import { makeCertificate } from '@/testing/certificates';
import { run } from '@/testing/process';
import { caseCount } from '@/testing/random';
import { MODULE_DIR, RELEASE, SCHEMA_DIR, SlapdFolder, configPreamble } from '@/testing/slapd';
import { hostCaller } from '../../auth/caller';
import { createContext } from '../../context';
import { openHostFiles } from '../../workspaces/host-files';
import { readHead } from '../server-config/server-revisions';
import { planWrite, readDiskAgain, writeToDisk } from './disk';

const folder = new SlapdFolder();
const HERE = folder.path;
const GONE = `${HERE}/gone/away`;
const SECRET = 'hunter2';
const TLS = `TLSCertificateFile ${HERE}/server.pem\nTLSCertificateKeyFile ${HERE}/server.key`;
let admin;
let id: string;

const textWith = (global = '', last = '') => `${configPreamble(['core'])}include ${HERE}/limits.conf
${global}
database mdb
suffix o=one
rootdn o=one
directory ${HERE}/data
${last}
`;

beforeAll(async () => {
  for (const name of ['data', 'spare']) folder.directory(name);
  await makeCertificate(folder, 'server');
  folder.write('limits.conf', 'sizelimit 100\n');
  folder.write('outside/limits.conf', `${SECRET} ${SECRET}\n`);
  folder.write('outside/modules.conf', 'moduleload refint\n');
  folder.write('outside/nested.conf', `include ${HERE}/${SECRET}\n`);
  folder.write('outside/own.schema', `attributetype ( 1.1.1 NAME '${SECRET}' SUP name )\n`);
  admin = hostCaller(await createContext(folder.directory('console')));
  const { files } = await readConfig(folder.writeConfig(textWith()), RELEASE);
  ({ id } = await openHostFiles(admin, files));
});

afterEach(() => vi.restoreAllMocks());

afterAll(async () => {
  await admin.context.db.$disconnect();
  folder.remove();
});

async function changeTo(text: string, release = RELEASE) {
  const { number, mainPath, files } = await readHead(admin.context.db, id);
  const others = files.filter(({ path }) => path !== mainPath);
  const draft = { mainPath, release, files: [sourceFromText(mainPath, text), ...others] };
  return { kind: 'text', baseRevision: number, draft };
}

const review = async (text: string, release?) => planWrite(admin, id, await changeTo(text, release));

/** slapd listens before it opens its databases, so only an answer shows that it has started. */
async function slapdStartsFrom(text: string): Promise<boolean> {
  const slapd = await folder.start(['-f', folder.write('trial.conf', text)]).catch(() => undefined);
  if (!slapd) return false;
  const { status } = await run('ldapwhoami', ['-x', '-H', slapd.url]);
  await slapd.stop();
  return status === 0;
}

const second = (type: string, ...lines: string[]) =>
  [`database ${type}`, 'suffix o=two', ...lines].join('\n');
const TLS_PATHS = ['CACertificateFile', 'CACertificatePath', 'DHParamFile', 'CRLFile', 'RandFile'];

/** Global lines, and lines for the end of the file. */
const EACH_KIND = [
  [TLS],
  [`${TLS}\nTLSCertificateKeyFile ${GONE}`],
  [`include ${GONE}/cosine.schema`],
  [`include ${GONE}/limits.conf`],
  [`include ${HERE}/outside/modules.conf`, 'overlay refint'],
  [`modulepath ${HERE}/spare\nmoduleload refint`],
  ['', 'overlay refint'],
  ['', 'database monitor'],
  ['', second('mdb', `directory ${GONE}`)],
  ['logfile-only off'],
  [`logfile ${GONE}`],
  ['moduleload nothing'],
  [`TLSCertificateFile ${HERE}/server.pem`],
];

const CORNERS = [
  ...['pidfile', 'argsfile', 'rootDSE', 'include', 'modulepath', 'replogfile'].map((name) => [
    `${name} ${GONE}`,
  ]),
  ...TLS_PATHS.flatMap((name) => [[`TLS${name} ${GONE}`], [`${TLS}\nTLS${name} ${GONE}`]]),
  [`TLSCertificateFile ${GONE}\n${TLS}`],
  [`pidfile ${GONE}\npidfile ${HERE}/slapd.pid`],
  [`logfile ${GONE}\nlogfile ${HERE}/log`],
  [`pidfile ${HERE}/spare`],
  ['pidfile slapd.pid'],
  [`include ${HERE}/spare`],
  [`include ${SCHEMA_DIR}/cosine.schema`, 'index host eq'],
  [`include ${SCHEMA_DIR}/cosine.ldif`],
  [`include ${SCHEMA_DIR}/inetorgperson.schema`],
  [`include ${SCHEMA_DIR}/ppolicy.schema`],
  ['include cosine.schema'],
  [`include ${HERE}/outside/own.schema`, `index ${SECRET} eq`],
  ...['refint', 'refint.la', 'refint.so', 'Refint', 'argon2', 'pw-sha2', 'back_ldif.la'].map((name) => [
    `moduleload ${name}`,
  ]),
  [`moduleload ${GONE}/refint.la`],
  ['moduleload autogroup.so.0'],
  [`modulepath ${GONE}\nmoduleload ${MODULE_DIR}/refint`],
  [`modulepath ${GONE}:${MODULE_DIR}\nmoduleload refint`, 'overlay refint'],
  ['', 'overlay refint\nmoduleload refint'],
  ['', 'overlay glue'],
  ['moduleload back_monitor', 'database monitor\ndatabase config\ndatabase frontend'],
  ['loglevel pcache'],
  ['', second('null')],
  ['', second('mdb', `directory ${HERE}/server.pem`)],
  ['', second('mdb', `directory ${GONE}`, `directory ${HERE}/spare`)],
  ['', second('ldif', `directory ${GONE}`)],
  ['moduleload back_hdb', second('hdb', `directory ${GONE}`)],
  ['moduleload back_hdb', second('hdb', `directory ${GONE}`, `directory ${HERE}/spare`)],
  ['moduleload back_meta', second('meta', 'uri ldapi://nobody/o=two')],
  ['moduleload back_ldap\nmoduleload back_meta', second('meta', 'uri ldapi://nobody/o=two')],
  ['moduleload translucent', 'overlay translucent\nuri ldapi://nobody'],
  ['moduleload auditlog', `overlay auditlog\nauditlog ${GONE}`],
  ['moduleload ppolicy', `overlay ppolicy\nppolicy_check_module ${GONE}`],
  ['', 'multival default 100,10'],
];

const cases = [...EACH_KIND, ...CORNERS.slice(0, caseCount(0, CORNERS.length))].map(
  ([global, last = '']) => ({
    ...{ global, last },
    name: `${global} ${last}`.replaceAll(HERE, '').replaceAll('\n', '; '),
  }),
);

test.each(cases)('a write is refused just if slapd does not start: $name', async ({ global, last }) => {
  const text = textWith(global, last);
  // The workspace's target is the default, whichever slapd is installed.
  const { refusals } = await review(text, '2.6');
  expect(refusals.length === 0, JSON.stringify(refusals)).toBe(await slapdStartsFrom(text));
});

// slapd is not asked: 2.4 crashes, and later releases spin without end.
test('a module that is loaded again by its path is refused', async () => {
  const { refusals } = await review(textWith(`moduleload ${MODULE_DIR}/back_mdb.la`));
  expect(refusals).toMatchObject([{ line: 5 }]);
});

test('a refusal names the path and the line, and nothing is written', async () => {
  const change = await changeTo(textWith(`pidfile ${GONE}`));
  const { refusals, fingerprint } = await planWrite(admin, id, change);
  const message = `The folder \`${HERE}/gone\` does not exist on this machine.`;
  expect(refusals).toEqual([{ kind: 'would-not-start', message, file: 'slapd.conf', line: 5 }]);
  await expect(writeToDisk(admin, id, { change, fingerprint })).rejects.toThrow(message);
  expect(readFileSync(folder.configPath, 'utf8')).toBe(textWith());
});

test.each([
  ['limits.conf', '', 5],
  ['nested.conf', '', 5],
  ['own.schema', 'index hunter3 eq', 10],
])('nothing is shown of %s, which is outside the workspace', async (name, last, line) => {
  const text = textWith(`include ${HERE}/outside/${name}`, last);
  const shown = await review(text);
  expect(await slapdStartsFrom(text)).toBe(false);
  expect(shown.refusals).toMatchObject([{ file: 'slapd.conf', line }]);
  expect(JSON.stringify(shown)).not.toContain(SECRET);
});

test('the review says which slapd it checked for, and what it cannot know', async () => {
  expect((await review(textWith('idletimeout 5'))).warnings).toEqual([]);
  expect((await review(textWith(TLS), '2.7')).warnings).toEqual([
    expect.stringMatching(`targets OpenLDAP 2.7, but .* is slapd ${RELEASE}`),
    `Make sure that slapd’s account may read \`${HERE}/server.key\`.`,
  ]);
});

test('without a slapd, paths are still tested, and the review says what is not', async () => {
  const { findSlapd } = installation;
  vi.spyOn(installation, 'findSlapd').mockImplementation(() => findSlapd([]));
  expect(await review(textWith(`TLSCACertificatePath ${GONE}`, 'overlay refint'))).toMatchObject({
    refusals: [],
    warnings: [
      expect.stringContaining('No slapd is installed'),
      expect.stringContaining('built with OpenSSL'),
    ],
  });
  expect((await review(textWith(`pidfile ${GONE}`))).refusals).toHaveLength(1);
});

test('a path that the file on disk misses too, as one made at boot does, only warns', async () => {
  const pidfile = `pidfile ${folder.directory('run')}/slapd.pid`;
  folder.writeConfig(textWith(pidfile));
  await readDiskAgain(admin, id);
  rmSync(`${HERE}/run`, { recursive: true });
  expect(await review(textWith(pidfile, 'sizelimit 5'))).toMatchObject({
    refusals: [],
    warnings: [expect.stringContaining(`\`${HERE}/run\` does not exist`)],
  });
});
