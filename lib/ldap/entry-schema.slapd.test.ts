import { afterAll, expect, test } from 'vitest';
import { caseCount, Random } from '@/testing/random';
import { startSchemaServer, SUFFIX_LDIF } from '@/testing/schema-server';
import { VALUE_SAMPLES } from '@/testing/value-samples';
import { createEntry } from './entry';
import { checkEntrySchema, withNamingValues } from './entry-schema';
import { formatEntry } from './ldif/write';

const server = await startSchemaServer(
  SUFFIX_LDIF,
  "( 2.5.6.14 NAME 'deviceRule' AUX ipHost MUST l MAY mail NOT ou )",
);
afterAll(() => server.stop());
const { schema } = server;

/** Tries each add with the no-op control, under which success is 16654. */
async function expectAgreement(entries) {
  const ldif = entries.map((entry) => formatEntry(entry)).join('\n');
  const { stderr } = await server.client('ldapadd', ['-c', '-e', '!noop'], ldif);
  const results = [...stderr.matchAll(/^ldap_add: .*\((\d+)\)$/gm)].map(([, code]) =>
    code === '16654' ? 0 : Number(code),
  );
  expect(results).toHaveLength(entries.length);
  const differing = entries
    .map((entry, index) => ({
      ldif: formatEntry(entry),
      slapd: results[index],
      ours: checkEntrySchema(withNamingValues(entry, schema), schema),
    }))
    .filter(({ slapd, ours }) => slapd !== (ours?.result ?? 0));
  expect(differing.slice(0, 8)).toEqual([]);
  return results;
}

test('each syntax accepts and refuses the values that it does in slapd', async () => {
  const cases = VALUE_SAMPLES.flatMap(({ attribute, valid, invalid }) => [
    ...valid.map((value) => ({ attribute, value, result: 0 })),
    ...invalid.map((value) => ({ attribute, value, result: 21 })),
  ]);
  const entries = cases.map(
    ({ attribute, value }) =>
      createEntry(
        'uid=a,dc=example',
        { objectClass: ['account', 'extensibleObject'], [attribute]: value },
        schema,
      ).value,
  );
  expect(await expectAgreement(entries)).toEqual(cases.map(({ result }) => result));
});

test('an entry is refused for its classes, attributes and name as in slapd', async () => {
  const random = new Random(5);
  const structural = [
    'person',
    'inetOrgPerson',
    'organizationalPerson',
    'residentialPerson',
    'device',
    'account',
  ];
  const others = [
    ...structural,
    'top',
    'ipHost',
    'uidObject',
    'extensibleObject',
    'simpleSecurityObject',
    'nope',
  ];
  const likely = { cn: 'A', sn: 'B', l: 'C' };
  const rare = {
    uid: 'a',
    ou: 'x',
    mail: 'a@b',
    ipHostNumber: '1',
    userPassword: 'x',
    displayName: ['a', 'b'],
    'cn;lang-de': 'a',
    'cn;lang-': 'a',
    'cn;x-y': 'a',
    title: ['x', 'X '],
    nope: 'a',
    userCertificate: 'x',
  };
  const keep = (attributes, chance) => Object.entries(attributes).filter(() => random.chance(chance));
  const entries = Array.from({ length: caseCount(600, 10_000) }, () => {
    const objectClass = [
      ...new Set([
        ...random.some(structural, random.chance(0.9) ? 1 : 0, 1),
        ...random.some(others, 0, 2),
        'top',
      ]),
    ];
    const rdn = random.pick([
      'cn=a',
      'cn=a',
      'cn=other',
      'uid=a',
      'cn=a+sn=z',
      'displayName=q',
      'jpegPhoto=x',
      'createTimestamp=2024010112Z',
    ]);
    return createEntry(
      `${rdn},dc=example`,
      { objectClass, ...Object.fromEntries([...keep(likely, 0.8), ...keep(rare, 0.07)]) },
      schema,
    ).value;
  });
  expect(new Set(await expectAgreement(entries))).toEqual(new Set([0, 17, 19, 20, 21, 64, 65]));
});
