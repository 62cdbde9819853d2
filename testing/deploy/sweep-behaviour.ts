// Records how the server of a sweep answers. Each write is undone, so that the questions can be repeated.
import { textsOf } from '@/lib/slapd/connection/raw-entry';
import type { RunningSlapd } from '../slapd';
import { type Questions, adding, answersInParallel, answersTo, deleting, searching } from './answers';
import { DATA_ADMIN, SUFFIX } from './small-server';

const PERSON = { kind: 'simple', dn: `cn=p1,${SUFFIX}`, password: 'p1-secret' } as const;
const [NEW, GROUP] = [`cn=new,${SUFFIX}`, `cn=group,${SUFFIX}`];

export const SWEEP_ENTRIES = [
  `dn: ${SUFFIX}\nobjectClass: organization\no: small\nl: Here\n`,
  `dn: ${PERSON.dn}\nobjectClass: person\ncn: p1\nsn: one\nsn: another\nuserPassword: ${PERSON.password}\n`,
  `dn: cn=p2,${SUFFIX}\nobjectClass: person\nobjectClass: labeledURIObject\ncn: p2\nsn: two\nlabeledURI: ldap:///${PERSON.dn}??base\n`,
].join('\n');

const READS: Questions = {
  'root DSE': searching(
    '',
    undefined,
    ['namingContexts', 'subschemaSubentry', 'supportedSASLMechanisms', 'l'],
    'base',
  ),
  ...Object.fromEntries(
    ['', SUFFIX, 'o=far', 'o=view', 'o=null', 'o=a'].map((base) => [base, searching(base)]),
  ),
  substring: searching(SUFFIX, '(sn=*othe*)'),
  'deep filter': searching(SUFFIX, `${'(!'.repeat(150)}(sn=one)${')'.repeat(150)}`, ['1.1']),
  compare: (connection) => connection.compare(PERSON.dn, 'sn', 'one'),
};

/** slapd may end the connection at each of these. */
const STRESS_QUESTIONS: Questions = {
  burst: async (connection) =>
    (await Promise.all(Array.from({ length: 40 }, () => connection.whoAmI()))).length,
  'large request': (connection) =>
    connection.compare(PERSON.dn, 'sn', 'x'.repeat(280_000)).catch(() => 'refused'),
};

const WRITES: Questions = {
  add: adding(NEW, { objectClass: 'person', cn: 'new', sn: 'new', userPassword: 'in clear' }),
  'add a group': adding(GROUP, { objectClass: 'groupOfNames', cn: 'group', member: NEW, owner: NEW }),
  'read them': searching(NEW, undefined, ['sn', 'seeAlso', '+']),
  'stored password': (connection) => connection.compare(NEW, 'userPassword', 'in clear'),
  'repeat a value': async (connection) => {
    const modifications = [{ operation: 'add', attribute: 'sn', values: ['one'] }] as const;
    return (await connection.write({ kind: 'modify', dn: NEW, modifications })).code;
  },
  'set a password': async (connection) => {
    await connection.setPassword(NEW, 'changed');
    const hashes = textsOf(await connection.read(NEW, ['userPassword']), 'userPassword');
    return hashes.map((hash) => /^\{\w+\}(\$\d\$)?/.exec(hash)?.[0]);
  },
  'delete the group': deleting(GROUP),
  delete: deleting(NEW),
};

const MONITOR: Questions = {
  threads: searching('cn=Max,cn=Threads,cn=Monitor', undefined, ['monitoredInfo'], 'base'),
};

export async function sweepBehaviour(slapd: RunningSlapd): Promise<string[]> {
  return [
    ...(await answersInParallel(slapd, DATA_ADMIN, [SUFFIX])),
    ...(await answersTo(slapd, { kind: 'anonymous' }, { ...READS, ...MONITOR, ...STRESS_QUESTIONS })),
    ...(await answersTo(slapd, PERSON, { all: searching(SUFFIX), ...STRESS_QUESTIONS })),
    ...(await answersTo(slapd, { kind: 'external' }, { identity: (connection) => connection.whoAmI() })),
    ...(await answersTo(slapd, DATA_ADMIN, WRITES)),
  ];
}
