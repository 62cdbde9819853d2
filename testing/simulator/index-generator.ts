// Random directories with aliases, with random indexes and filters for them.
import type { Random } from '../random';
import { type Directory, PASSWORD, SUFFIX } from './company';

/** The person with number n has `size.unchecked=n`. There are fewer entries of all kinds than twice this. */
export const READERS = 40;

const NAMES = [
  'Ann Smith',
  'Anne Smyth',
  'Jo Miller',
  'Joan Millers',
  'Hanna Goldsmith',
  'Al',
  'Zoé Ång',
  'Hall4 West',
];
const NUMBERS = [-5, 0, 7, 7, 12, 13, 500, 501, 70_000, 2_000_000_001, 2_000_000_002, 2_000_001_000];
const TIMES = [
  '20200101000000Z',
  '20200101000000.5Z',
  '20210615120000Z',
  '20220101000000Z',
  '20230101000001Z',
];

export const INDEXED_SCHEMA = `attributetype ( 1.3.6.1.4.1.32473.1.1 NAME 'seenAt' EQUALITY generalizedTimeMatch
  ORDERING generalizedTimeOrderingMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.24 )`;

export interface IndexedSite {
  readonly directory: Directory;
  readonly units: readonly string[];
  readonly aliases: readonly string[];
  readonly readers: readonly string[];
}

export function randomSite(random: Random): IndexedSite {
  const units = [SUFFIX];
  for (const name of ['b', 'aa', 'c', 'dd', 'a', 'e']) units.push(`ou=${name},${random.pick(units)}`);
  const readers = Array.from({ length: READERS }, (_, at) => `uid=user${at + 1},${random.pick(units)}`);
  const aliases = random.times(4, 9, (at) => `cn=link${at},${random.pick(units)}`);
  const maybe = (name: string, values: readonly (string | number)[]): Directory[string] =>
    random.chance(0.6) ? { [name]: String(random.pick(values)) } : {};
  const person = (): Directory[string] => ({
    objectClass: [random.pick(['inetOrgPerson', 'person']), 'extensibleObject'],
    cn: random.some(NAMES, 1, 2),
    sn: random.pick(NAMES),
    userPassword: PASSWORD,
    ...maybe('cn;lang-de', NAMES),
    ...maybe('mail', ['ann@example.com', 'jo@example.org', 'hanna@mail.example.com']),
    ...maybe('uidNumber', NUMBERS),
    ...maybe('seenAt', TIMES),
    ...maybe('dnQualifier', ['a', 'm', 'z']),
    ...maybe('uniqueMember', ['cn=a', "cn=a#'01'B", 'cn=b']),
  });
  const alias = (): Directory[string] => ({
    objectClass: ['alias', 'extensibleObject'],
    aliasedObjectName: random.pick(
      random.pick([units, units, aliases, aliases, readers, [`cn=gone,${SUFFIX}`, 'o=elsewhere']]),
    ),
  });
  const leaves = [
    ...readers.map((dn) => [dn, person()] as const),
    ...aliases.map((dn) => [dn, alias()] as const),
  ];
  const directory: Directory = {
    [SUFFIX]: { objectClass: 'domain' },
    ...Object.fromEntries(units.slice(1).map((dn) => [dn, { objectClass: 'organizationalUnit' }])),
    ...Object.fromEntries(random.shuffle(leaves)),
    [`ou=far,${random.pick(units)}`]: {
      objectClass: ['referral', 'extensibleObject'],
      ref: 'ldap://127.0.0.1:1/o=far',
    },
  };
  return { directory, units, aliases, readers };
}

const TEXT_KINDS = [
  'eq',
  'pres',
  'approx',
  'sub',
  'subinitial',
  'subany',
  'subfinal',
  'nosubtypes',
  'notags',
];
const KINDS = {
  ...Object.fromEntries(['cn', 'sn', 'name', 'uid', 'mail', 'cn;lang-de'].map((name) => [name, TEXT_KINDS])),
  ...Object.fromEntries(
    ['uidNumber', 'seenAt', 'dnQualifier', 'uniqueMember'].map((name) => [name, ['eq', 'eq', 'pres']]),
  ),
};

export function randomIndexes(random: Random): { global: string; database: string } {
  const lines = Object.entries(KINDS)
    .filter(() => random.chance(0.75))
    .map(
      ([name, kinds]) =>
        `index ${name} ${[random.pick(kinds.slice(0, 4)), ...random.some(kinds, 0, 4)].join(',')}`,
    );
  const tuning = ['if_minlen 1', 'if_maxlen 6', 'any_len 3', 'any_step 1'].map(
    (line) => `index_substr_${line}`,
  );
  return {
    global: random.some([...tuning, 'index_intlen 8'], 0, 2).join('\n'),
    database: [...(random.chance(0.85) ? ['index objectClass eq'] : []), ...lines].join('\n'),
  };
}

function randomPattern(random: Random, text: string): string {
  const piece = (): string => {
    const from = random.integer(0, text.length - 1);
    return text.slice(from, from + random.integer(1, 7));
  };
  const initial = random.chance(0.5) ? text.slice(0, random.integer(1, 9)) : '';
  const final = random.chance(0.4) ? text.slice(-random.integer(1, 9)) : '';
  return [initial, ...random.times(initial || final ? 0 : 1, 1, piece), final].join('*');
}

export function randomFilter(random: Random, site: IndexedSite, depth = 0): string {
  const name = (): string => random.pick(['cn', 'cn', 'sn', 'name', 'cn;lang-de']);
  const operator = (): string => random.pick(['=', '>=', '<=', '~=']);
  const inner = (): string => random.times(2, 3, () => randomFilter(random, site, depth + 1)).join('');
  if (depth < 2 && random.chance(0.4)) return `(${random.pick(['&', '&', '|'])}${inner()})`;
  return random.pick<() => string>([
    () =>
      `(objectClass=${random.pick(['*', 'person', 'inetOrgPerson', 'top', 'alias', '2.5.6.6', 'nothing'])})`,
    () => `(uid=user${random.integer(1, READERS + 2)})`,
    () => `(uid=${randomPattern(random, `user${random.integer(1, READERS)}`)})`,
    () => `(${name()}${random.pick(['=', '~='])}${random.pick(NAMES)})`,
    () => `(${name()}=${randomPattern(random, random.pick(NAMES))})`,
    () => `(mail=${randomPattern(random, 'hanna@mail.example.com')})`,
    () => `(${random.pick(['mail', 'uidNumber', 'seenAt', name(), 'nothing'])}=*)`,
    () => `(uidNumber${operator()}${random.pick([...NUMBERS, 100, 'x'])})`,
    () => `(seenAt${operator()}${random.pick(TIMES)})`,
    () => `(dnQualifier${operator()}m)`,
    () => `(uniqueMember=${random.pick(['cn=a', "cn=a#'01'B"])})`,
    () => `(entryDN${random.pick(['=', ':=', ':dnSubtreeMatch:='])}${random.pick(site.units)})`,
    () =>
      random.pick(['(!(uid=user1))', '(cn:caseExactMatch:=Al)', '(hasSubordinates=TRUE)', '(!(nothing=1))']),
  ])();
}
