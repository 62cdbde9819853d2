import { afterAll, expect, test } from 'vitest';
import { caseCount, Random } from '@/testing/random';
import { startSchemaServer, SUFFIX_LDIF } from '@/testing/schema-server';
import { VALUE_SAMPLES } from '@/testing/value-samples';
import { loadDataset } from '../dataset/dataset-load';
import { formatLdifRecord } from '../ldif/write';
import { escapeFilterValue, parseFilter } from './filter';
import { compileFilter } from './filter-match';

const CLASSES = ['person', 'INETORGPERSON', 'organizationalPerson', '2.5.6.6'];
const SAMPLES = [
  ...VALUE_SAMPLES,
  ...['objectClass', 'structuralObjectClass'].map((attribute) => ({
    attribute,
    valid: [...CLASSES, 'top'],
    invalid: ['nope', '1.2.3'],
  })),
  ...['entryDN', 'distinguishedName'].map((attribute) => ({
    attribute,
    valid: ['DC=Example', 'cn=e1,dc=example', 'cn=e21,cn=e1,dc=example', ''],
    invalid: ['x'],
  })),
  ...[
    'name',
    'cn',
    '2.5.4.3',
    'dc',
    'description;lang-',
    'description;lang-en',
    'description;x-y',
    'nope',
  ].map((attribute) => ({
    attribute,
    valid: ['e1', 'EXAMPLE', 'kim park', 'de'],
    invalid: [''],
  })),
  { attribute: 'hasSubordinates', valid: ['TRUE', 'FALSE'], invalid: ['yes'] },
  { attribute: 'subschemaSubentry', valid: ['cn=Subschema'], invalid: [] },
];

function randomEntry(random, index) {
  const values = VALUE_SAMPLES.filter(({ valid }) => valid.length > 0 && random.chance(0.6)).map(
    ({ attribute, valid }) => [attribute, random.pick(valid)],
  );
  const parent = index < 20 ? 'dc=example' : `cn=e${index % 5},dc=example`;
  return formatLdifRecord(`cn=e${index},${parent}`, [
    ['objectClass', random.pick(CLASSES)],
    ['objectClass', 'extensibleObject'],
    ['sn', 'x'],
    ...values,
  ]);
}

const entryRandom = new Random(2);
const ldif = [
  SUFFIX_LDIF,
  ...Array.from({ length: 100 }, (_, index) => randomEntry(entryRandom, index)),
].join('\n');
const server = await startSchemaServer(ldif);
afterAll(() => server.stop());
const { dataset } = loadDataset(ldif, server.schema);
// Certificates are compared by their bytes alone, and the UUIDs, times and creators that slapadd makes up
// cannot be known.
const RULES = server.schema.matchingRules.filter(({ name }) => !/certificate|aci|privateKey/i.test(name));
const RULES_WITHOUT_ATTRIBUTE = RULES.filter(({ name }) => !/^(dn|distinguished|generalized|CSN)/.test(name));

function randomItem(random) {
  const { attribute, valid, invalid } = random.pick(SAMPLES);
  const raw = () => random.pick(valid.length > 0 && random.chance(0.85) ? valid : [...invalid, 'zz']);
  const value = escapeFilterValue(raw());
  const piece = (from, to) => escapeFilterValue([...raw()].slice(from, to).join(''));
  const dn = random.pick(['', ':dn']);
  const fitting = RULES.filter(({ syntax }) => syntax === server.schema.describe(attribute)?.type.syntax);
  return random.pick([
    () => `(${attribute}${random.pick(['=', '=', '~=', '>=', '<='])}${value})`,
    () => `(${attribute}${random.pick(['=', '~='])}${value})`,
    () =>
      `(${attribute}=${random.pick(['', piece(0, random.integer(1, 4))])}*${random.pick(['', `${piece(3, 5) || 'a'}*`])}${random.pick(['', piece(-random.integer(1, 5))])})`,
    () => `(${attribute}${dn}:=${value})`,
    () =>
      `(${attribute}${dn}:${random.pick(fitting.length > 0 && random.chance(0.7) ? fitting : RULES).name}:=${value})`,
    () => `(${dn}:${random.pick(RULES_WITHOUT_ATTRIBUTE).oid}:=${value})`,
  ])();
}

function randomFilter(random, depth = 0) {
  if (depth > 2 || random.chance(0.75)) return randomItem(random);
  if (random.chance(0.3)) return `(!${randomFilter(random, depth + 1)})`;
  return `(${random.pick(['&', '|'])}${random.times(0, 3, () => randomFilter(random, depth + 1)).join('')})`;
}

function ours(text) {
  const filter = parseFilter(text);
  if (!filter.ok) return 'malformed';
  const matches = compileFilter(filter.value, server.schema);
  return dataset.entries
    .filter((entry) => matches(entry))
    .map(({ dn }) => dn)
    .sort()
    .join(' ');
}

const SEARCH = ['-o', 'ldif-wrap=no', '-b', 'dc=example'];

function found(output) {
  if (!output.includes('\nresult: ')) return 'malformed';
  return [...output.matchAll(/^dn: (.*)/gm)]
    .map(([, dn]) => dn)
    .sort()
    .join(' ');
}

function expectAgreement(filters, expected) {
  expect(expected).toHaveLength(filters.length);
  const differing = filters
    .map((filter, index) => ({ filter, slapd: expected[index], ours: ours(filter) }))
    .filter((each) => each.slapd !== each.ours)
    .map(
      (each) =>
        `${each.filter}: slapd finds ${each.slapd.slice(0, 40)} (${each.slapd.length}), we find ${each.ours.slice(0, 40)} (${each.ours.length})`,
    );
  expect(differing.slice(0, 25)).toEqual([]);
}

test('a filter and its negation find what they find in slapd', async () => {
  const random = new Random(3);
  const filters = Array.from({ length: caseCount(1500, 15_000) }, () => randomFilter(random));
  const both = filters.flatMap((filter) => [filter, `(!${filter})`]);
  // One ldapsearch runs them all. Its pattern must hold a `=`, so each is joined with a test that never matches.
  const file = server.folder.write('filters', `${both.join('\n')}\n`);
  const { stdout } = await server.client('ldapsearch', [...SEARCH, '-c', '-f', file, '(|(nope=x)%s)', '1.1']);
  const expected = stdout
    .split(/^# filter: /m)
    .slice(1)
    .map(found);
  expectAgreement(both, expected);
  expect(expected.filter(Boolean).length).toBeGreaterThan(filters.length / 2);
});

test('a mistyped filter is refused or read as libldap does', async () => {
  const random = new Random(4);
  const mistype = (text) => {
    const characters = [...text];
    characters.splice(
      random.integer(0, characters.length),
      random.integer(0, 1),
      random.pick([...'()&|!=*\\:; <', '']),
    );
    return characters.join('');
  };
  const sound = [
    '(cn=e1)',
    'cn=e1*',
    '(&(cn=e*1)(!(sn=y)))',
    '(|(cn:dn:2.5.13.2:=e1) (cn>=\\41))',
    '(:caseIgnoreMatch:=e2)',
  ];
  const filters = Array.from({ length: caseCount(200, 3000) }, () => mistype(random.pick(sound))).filter(
    (text) => text.includes('='),
  );
  const expected = [];
  for (const filter of filters)
    expected.push(found((await server.client('ldapsearch', [...SEARCH, '--', filter, '1.1'])).stdout));
  expectAgreement(filters, expected);
});
