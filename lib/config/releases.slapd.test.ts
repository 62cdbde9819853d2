// Lines whose verdict differs by release. Each case names the releases that take it, and slaptest must agree.
import { afterAll, expect, test } from 'vitest';
import { readConfig } from '@/lib/cli/io/read-config';
import { FACT_KINDS, factsOf } from '@/lib/ldap/schema/facts';
import { runOrThrow } from '@/testing/process';
import { RELEASE, SCHEMA_DIR, SlapdFolder, configPreamble } from '@/testing/slapd';
import { PREAMBLE } from '@/testing/slaptest';
import { loadConfigFromText } from './load';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const [ALL, NEWER, NONE] = ['2.4 2.5 2.6', '2.5 2.6', ''];
const loading = (...modules) => modules.map((name) => `moduleload ${name}\n`).join('');
const database = (type) => `database ${type}\nsuffix o=a\nrootdn o=a\n`;
const mdb = (...modules) => `${loading('back_mdb', ...modules)}${database('mdb')}directory ${folder.path}\n`;
const overlay = (name, ...modules) => `${mdb(name, ...modules)}overlay ${name}\n`;
const proxy = (...modules) => `${loading('back_ldap', ...modules)}${database('ldap')}uri ldap://localhost/\n`;
const cache = `${proxy('back_monitor', 'back_mdb', 'pcache')}overlay pcache\npcache mdb 100 1 10 10\n`;
const meta = `${loading('back_ldap', 'back_meta')}${database('meta')}uri ldap://localhost/o=a\n`;
const syncrepl = `${mdb()}syncrepl rid=1 provider=ldap://localhost searchbase=o=a`;
const chain = `${mdb('back_monitor', 'back_ldap')}overlay chain\n`;
const reading = (name) => `access to attrs=${name} by * read`;
const defining = (oid, name) =>
  `attributetype ( ${oid} NAME '${name}' EQUALITY distinguishedNameMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.12 )\n`;
const shipped = (name) =>
  factsOf('files', RELEASE).has(name) ? `include ${SCHEMA_DIR}/${name}.schema\n` : '';
const MEMBER_OF = '1.2.840.113556.1.2.102';

const policyFacts = factsOf('files', '2.4').get('ppolicy');
const POLICY_SCHEMA = FACT_KINDS.flatMap((kind) => policyFacts[kind].map((text) => `${kind} ${text}\n`)).join(
  '',
);
const policyOverlay = `${mdb()}overlay ppolicy`;

const CASES = {
  'ppolicy before its schema': ['2.4', loading('ppolicy') + POLICY_SCHEMA + policyOverlay],
  'ppolicy after its schema': ['2.4', POLICY_SCHEMA + loading('ppolicy') + policyOverlay],
  'ppolicy without its schema': [NEWER, loading('ppolicy') + policyOverlay],
  'dynlist loaded after dyngroup': [NONE, loading('dyngroup', 'dynlist')],
  'dyngroup as a name for dynlist': [
    ALL,
    `${mdb('dynlist', 'dyngroup')}overlay dyngroup\ndynlist-attrset person labeledURI`,
  ],
  'homedir without nis.schema': [NONE, overlay('homedir'), configPreamble(['core'], [])],
  'a name that a later module defines': [NONE, defining('1.2.3', 'reqDN') + loading('accesslog')],
  'memberOf before its module': [NEWER, defining(MEMBER_OF, 'memberOf') + loading('memberof')],
  'another memberOf before its module': [NONE, defining('1.2.3', 'memberOf') + loading('memberof')],
  'memberOf before dynlist': [ALL, defining('1.2.3', 'memberOf') + loading('dynlist')],
  'memberOf after dynlist': ['2.4', loading('dynlist') + defining(MEMBER_OF, 'memberOf')],
  'two modules that share definitions': [ALL, loading('dynlist', 'memberof', 'back_ldap', 'back_meta')],
  "a name of the monitor's": ['2.4', defining('1.2.3', 'readOnly')],
  'rwm twice': [NONE, `${overlay('rwm')}overlay rwm`],
  'unique twice': ['2.4', `${overlay('unique')}overlay unique`],
  'relay twice': [NONE, `${mdb('back_relay')}database relay\nsuffix o=b\nrelay o=a\nrelay o=a`],
  'two suffixes of hdb': [NONE, `${loading('back_hdb')}${database('hdb')}suffix o=b`],
  'no suffix after a subordinate': [
    NONE,
    `${loading('back_null')}database null\nsuffix ou=b,o=a\nsubordinate\ndatabase null\n${database('null')}`,
  ],
  'back_monitor twice': [NEWER, loading('back_monitor', 'back_monitor')],

  'olmMDBEntries in a database': [ALL, mdb('back_monitor') + reading('olmMDBEntries')],
  'olmMDBEntries before any': [NONE, loading('back_monitor', 'back_mdb') + reading('olmMDBEntries')],
  "olmMDBEntries without the monitor's module": [NEWER, mdb() + reading('olmMDBEntries')],
  'olmMDBEntries after a cache': [ALL, cache + reading('olmMDBEntries')],
  'olmDbURIList in a proxy': [ALL, proxy('back_monitor') + reading('@olmLDAPDatabase,olmDbURIList')],
  'olmDbURIList after chain': [NONE, chain + reading('olmDbURIList')],
  'olmDbURIList after chain-uri': [ALL, `${chain}chain-uri ldap://localhost\n${reading('olmDbURIList')}`],
  'olmDbURIList after translucent': [
    ALL,
    overlay('translucent', 'back_monitor', 'back_ldap') + reading('olmDbURIList'),
  ],
  pwdUseCheckModule: ['2.6', loading('ppolicy') + reading('pwdUseCheckModule')],
  monitorLogLevel: ['2.6', loading('back_monitor') + reading('monitorLogLevel')],
  pwdLastSuccess: [NEWER, reading('pwdLastSuccess')],
  dgMemberOf: [NEWER, reading('dgMemberOf')],
  privateKeyMatch: [
    NEWER,
    "attributetype ( 1.2.3 NAME 'a' EQUALITY privateKeyMatch SYNTAX 1.2.840.113549.1.8.1.1 )",
  ],
  'a substring index of postalAddress': [NEWER, `${mdb()}index postalAddress sub`],

  'the shortest substring before the longest': ['2.6', 'index_substr_if_minlen 5\nindex_substr_if_maxlen 8'],
  'a longest substring below the shortest': ['2.6', 'index_substr_if_maxlen 1'],
  lazycommit: [NEWER, `${syncrepl} lazycommit`],
  dirSync: [NEWER, `${shipped('msuser')}${syncrepl} type=dirSync`],
  'dirSync without its schema': [NONE, `${syncrepl} type=dirSync`],
  changelog: [ALL, `${shipped('dsee')}${syncrepl} syncdata=changelog`],
  'changelog without its schema': ['2.4', `${syncrepl} syncdata=changelog`],
  'an odd retry=, and what follows it': ['2.4', `${syncrepl} retry=5 nonsense`],
  'a broken filter=': ['2.4', `${syncrepl} filter=(cn`],
  'a broken filter=, and what follows it': [NONE, `${syncrepl} filter=(cn nonsense`],
  'updateref after a syncrepl that does nothing': [
    '2.4',
    `${syncrepl} sizelimit=x\nupdateref ldap://localhost/`,
  ],
  'a tcp-buffer that is no number': ['2.4', 'tcp-buffer x'],
  'tcp-user-timeout=': [NEWER, `${syncrepl} tcp-user-timeout=5`],
  'pldap://': [NEWER, 'serverID 1 pldap://localhost/'],
  'pldap:// as a referral': [ALL, 'referral pldap://localhost/'],
  serialize: [NEWER, `${overlay('unique')}unique_uri "serialize ldap:///?mail?sub"`],
  'ignore serialize': [NEWER, `${overlay('unique')}unique_uri "ignore serialize strict ldap:///?mail?sub"`],
  negregex: [NEWER, `${overlay('constraint')}constraint_attribute mail negregex x`],
  'flags=dn-none': [NEWER, `${proxy()}idassert-bind bindmethod=none flags=dn-none`],
  'client-pr': [NEWER, `${meta}client-pr 5`],
  'an escape map': ['2.6', `${overlay('rwm')}rwm-rewriteMap escape dn escape2dn`],
  'pcache-rtxnsize': ['2.4', `${cache}pcache-rtxnsize 5`],
  'rtxnsize in a cache': [ALL, `${cache}rtxnsize 5`],
};

const diagnosticsOf = (text) => loadConfigFromText(text, RELEASE).diagnostics;
const errorsIn = (diagnostics) =>
  diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message);

async function slapdAccepts(text) {
  folder.writeConfig(text);
  return (await folder.tool('slaptest', ['-u'])).status === 0;
}

test.each(Object.entries(CASES))('%s', async (_name, [releases, lines, preamble = PREAMBLE]) => {
  const text = `${preamble}${lines}\n`;
  expect(await slapdAccepts(text)).toBe(releases.includes(RELEASE));
  if (releases.includes(RELEASE)) expect(errorsIn(diagnosticsOf(text))).toEqual([]);
  else expect(errorsIn(diagnosticsOf(text))).not.toEqual([]);
});

// Another build may have any of them compiled in or beside it, so these are no errors.
test.each([
  ['a monitor without its module', NEWER, `${mdb()}database monitor`, 'module-not-loaded'],
  ['remoteauth', NEWER, loading('remoteauth'), 'unknown-module'],
  ['nestgroup', '2.6', loading('nestgroup'), 'unknown-module'],
  ['back_hdb', '2.4', loading('back_hdb'), 'unknown-module'],
  ['argon2', NEWER, loading('argon2'), 'unknown-module'],
  ['pw-argon2', '2.4', loading('pw-argon2'), 'unknown-module'],
  ['dsee.schema', NEWER, `include ${SCHEMA_DIR}/dsee.schema`, 'missing-include'],
  ['ppolicy.schema', '2.4', `include ${SCHEMA_DIR}/ppolicy.schema`, 'missing-include'],
])('%s draws a warning where this slapd lacks it', async (_name, releases, lines, code) => {
  const text = `${PREAMBLE}${lines}\n`;
  expect(await slapdAccepts(text)).toBe(releases.includes(RELEASE));
  expect(diagnosticsOf(text)).toMatchObject(
    releases.includes(RELEASE) ? [] : [{ code, severity: 'warning' }],
  );
});

test("slapd's own slapd.d, which loads ppolicy before any schema, has no errors", async () => {
  const lines = `${overlay('ppolicy', 'back_monitor')}database monitor\n${reading('olmMDBEntries')}\n`;
  const slapdD = folder.directory('slapd.d');
  await runOrThrow('slapcat', [
    '-n0',
    '-f',
    folder.writeConfig(PREAMBLE + shipped('ppolicy') + lines),
    '-F',
    slapdD,
  ]);
  expect(errorsIn((await readConfig(slapdD, RELEASE)).diagnostics)).toEqual([]);
});
