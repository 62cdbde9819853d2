import { afterAll, beforeAll, expect, test } from 'vitest';
import { simulatorOf } from '@/testing/simulator/simulator';
import { RELEASE, SlapdFolder, configPreamble } from '@/testing/slapd';

const ANN = 'uid=ann,o=x';
const URLS = 'group/groupOfURLs/memberURL';
const UNIQUE = 'group/groupOfUniqueNames/uniqueMember';

/** The clause, the group's class and lines, what must be said, and the clause that the advice leads to. */
const CASES = [
  [
    'group',
    'groupOfUniqueNames',
    `uniqueMember: ${ANN}`,
    'its class is groupOfUniqueNames. The clause takes only a groupOfNames. Write group/groupOfUniqueNames/uniqueMember.',
    UNIQUE,
  ],
  [
    'group',
    'team',
    `member: ${ANN}`,
    'a subclass does not count. Write group/team/member.',
    'group/team/member',
  ],
  [
    'group',
    'organizationalRole',
    `roleOccupant: ${ANN}`,
    'its class is organizationalRole',
    'group/organizationalRole/roleOccupant',
  ],
  [
    'group',
    'groupOfNames',
    `objectClass: extensibleObject\nmember: o=x\nuniqueMember: ${ANN}`,
    'in uniqueMember, but the clause reads only member.',
  ],
  ['group', 'groupOfURLs', 'memberURL: ldap:///o=x??sub?(uid=ann)', `Write ${URLS}.`, URLS],
  ['group', 'posixGroup', 'gidNumber: 1\nmemberUid: ann', 'compares only DNs', 'set'],
  ['group', 'groupOfNames', 'member: cn=inner,o=x', 'only through cn=inner,o=x', 'set'],
  [
    'group',
    'groupOfNames',
    'member: uid=ann,ou=people,o=x',
    'lists uid=ann,ou=people,o=x, which is no entry',
  ],
  ['group', 'groupOfNames', 'member: cn=Ann Lee,o=x', 'lists cn=ann lee,o=x, which is no entry'],
  [UNIQUE, 'groupOfUniqueNames', `uniqueMember: ${ANN}#'01'B`, 'with a unique identifier'],
  [URLS, 'groupOfURLs', 'memberURL: ldap:///o=x?uid?sub?(uid=ann)', 'names attributes'],
  [URLS, 'groupOfURLs', 'memberURL: ldap://localhost/o=x??sub?(uid=ann)', 'names a host'],
  [URLS, 'groupOfURLs', 'memberURL: ldap:///o=x??sub', 'has no filter'],
  [URLS, 'groupOfURLs', 'memberURL: ldap:///o=x???(uid=ann)', 'has no scope'],
  ['group', '', '', 'There is no entry cn=g14,o=x'],
  ['group', 'groupOfNames', `member: o=x\nowner: ${ANN}`, ''],
];

const DATA = [
  'dn: o=x\nobjectClass: organization\no: x',
  `dn: ${ANN}\nobjectClass: inetOrgPerson\nuid: ann\ncn: Ann Lee\nsn: Lee`,
  `dn: cn=inner,o=x\nobjectClass: groupOfNames\ncn: inner\nmember: ${ANN}`,
  ...CASES.flatMap(([, name, lines], at) =>
    name ? `dn: cn=g${at},o=x\nobjectClass: ${name}\n${lines}\ncn: g${at}` : [],
  ),
].join('\n\n');

/** Each case has a rule of its own, for the value of `description` that is its number. */
const configWith = (clauses) => `${configPreamble(['core', 'cosine', 'inetorgperson', 'nis', 'dyngroup'])}
objectclass ( 1.1.1 NAME 'team' SUP groupOfNames )
database mdb
suffix o=x
directory ${folder.directory('data')}
${clauses.map((clause, at) => `access to attrs=description val=${at} by ${clause} write\n`).join('')}`;

const folder = new SlapdFolder();
const CONFIG = configWith(CASES.map(([clause], at) => `${clause}="cn=g${at},o=x"`));
const simulator = simulatorOf(CONFIG, DATA, RELEASE);
const answerTo = (at) =>
  simulator.answer({
    kind: 'access',
    as: ANN,
    entry: 'o=x',
    attribute: 'description',
    value: `${at}`,
    level: 'write',
  });

async function slapdAllows(config) {
  folder.writeConfig(config);
  const checks = CASES.map((_, at) => `description/write:${at}`);
  const { stderr } = await folder.tool('slapacl', ['-D', ANN, '-b', 'o=x', ...checks]);
  return [...stderr.matchAll(/ALLOWED|DENIED/g)].map(([verdict]) => verdict === 'ALLOWED');
}

beforeAll(async () => {
  folder.writeConfig(CONFIG);
  await folder.load(`${DATA}\n`);
});
afterAll(() => folder.remove());

test.each(CASES.map(([, , , words], at) => [words, at]))('a member who does not count: %s', (words, at) => {
  const { allowed, hints = [], trace } = answerTo(at);
  expect(allowed).toBe(false);
  expect(hints.map(({ text }) => text)).toEqual(words ? [expect.stringContaining(words)] : []);
  expect(trace.at(-1).steps[0].reason).toContain(words || 'The requester is not a member');
});

test('slapd denies each of them, and allows each clause that is advised', async () => {
  expect(await slapdAllows(CONFIG)).toEqual(CASES.map(() => false));
  const advised = CASES.map(([, , , , clause], at) => {
    if (clause === 'set') return /set="[^"]*"/.exec(answerTo(at).hints[0].text)[0];
    return clause ? `${clause}="cn=g${at},o=x"` : 'anonymous';
  });
  expect(await slapdAllows(configWith(advised))).toEqual(CASES.map(([, , , , clause]) => !!clause));
});
