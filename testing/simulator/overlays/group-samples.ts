// Random settings and entries for the overlays that compute groups: dynlist, dyngroup and nestgroup.
import type { Random } from '../../random';
import { RELEASE } from '../../slapd';
import {
  BRANCH,
  type Directory,
  GROUPS,
  OTHER_SUFFIX,
  PEOPLE,
  ROOT,
  SUFFIX,
  group,
  person,
} from '../company';
import type { OverlaySample } from './site';

const DYNAMIC_GROUPS = [
  group('Sales'),
  group('outer'),
  group('mixed'),
  `cn=remote,${BRANCH}`,
  `cn=visitors,${OTHER_SUFFIX}`,
];
const STATIC_GROUPS = [group('all'), group('Top')];
const LIST = `cn=list,${PEOPLE}`;

export function memberUrl(random: Random): string {
  return random.pick([
    `ldap:///${PEOPLE}??one?(ou=sales)`,
    `ldap:///${PEOPLE}??sub?(objectClass=person)`,
    `ldap:///${SUFFIX}??sub?(|(ou=it)(manager=${person('ann')}))`,
    `ldap:///${GROUPS}??one?(cn=${random.pick(['staff', 'it', 'sales', 'outer', 'all', '*'])})`,
    `ldap:///${person(random.pick(['ann', 'bob', 'nobody']))}${random.pick(['', '??children', '???(sn=*)'])}`,
    `ldap:///${OTHER_SUFFIX}??sub?(uid=*)`,
    `ldap:///${BRANCH}??one`,
    `ldap:///${PEOPLE}?${random.pick(['mail', 'mail,title', 'uid,manager', 'name', 'uidNumber'])}?one?(ou=sales)`,
    random.pick([
      `ldap:///${PEOPLE}??one?ou=it`,
      `ldap:///${PEOPLE}??one?(ou=it`,
      `ldap:///${PEOPLE}?mail?sub`,
      `ldap:///${PEOPLE}??one?(memberOf=${group('staff')})`,
      `ldap://away.invalid/${PEOPLE}??one?(uid=*)`,
      'ldap:///??sub?(uid=ann)',
      'no URL',
    ]),
  ]);
}

function listIdentity(random: Random, dn: string): Directory[string] {
  if (random.chance(0.7)) return {};
  // slapd aborts on a group of the list's own database.
  const admitted = dn.endsWith(SUFFIX) ? `cn=guests,${OTHER_SUFFIX}` : group('it');
  const rules = [`dn.subtree:${PEOPLE}`, `dn:${person('bob')}`, `group:${admitted}`];
  return {
    dgIdentity: random.pick([ROOT, person('ann'), person('cy'), '']),
    ...(random.chance(0.5) && { dgAuthz: `{0}${random.pick(rules)}` }),
  };
}

/** Dynamic groups, static ones that nest them, often in a cycle, and a person that is a list. */
export function groupEntries(random: Random): Directory {
  const urls = (): string[] => [...new Set(random.times(1, 3, () => memberUrl(random)))];
  const candidates = [...DYNAMIC_GROUPS, ...STATIC_GROUPS, group('it'), person('users'), person('bob')];
  const entry = (dn: string, classes: string[], more: Directory[string]): [string, Directory[string]] => [
    dn,
    { objectClass: classes, cn: dn.slice('cn='.length, dn.indexOf(',')), ...more },
  ];
  return Object.fromEntries([
    ...DYNAMIC_GROUPS.map((dn) =>
      entry(dn, ['groupOfURLs', 'dgIdentityAux', 'extensibleObject'], {
        ...(random.chance(0.95) && { memberURL: urls() }),
        ...(random.chance(0.2) && { member: random.some(candidates, 1, 2) }),
        ...listIdentity(random, dn),
      }),
    ),
    ...STATIC_GROUPS.map((dn) =>
      entry(dn, ['groupOfNames', 'labeledURIObject'], {
        member: random.some(candidates, 1, 3),
        ...(random.chance(0.3) && { labeledURI: urls() }),
      }),
    ),
    entry(LIST, ['inetOrgPerson', 'dgIdentityAux'], {
      sn: 'list',
      labeledURI: urls(),
      ...listIdentity(random, LIST),
    }),
  ]);
}

function attributeSet(random: Random, suffix: string): string {
  const memberOf = (): string =>
    RELEASE === '2.4'
      ? ''
      : `+${random.pick(['memberOf', 'memberOf', 'memberOf', 'seeAlso'])}${random.pick(['', '@groupOfNames', '@groupOfNames'])}${random.pick(['', '*'])}`;
  const [listClass, urlAttribute, members] = random.pick([
    ['groupOfURLs', 'memberURL', 'member'],
    ['groupOfURLs', 'memberURL', `member${memberOf()}`],
    ['groupOfURLs', 'memberURL', `member${memberOf()}`],
    ['groupOfURLs', 'memberURL', `member${memberOf()}`],
    ['groupOfURLs', 'memberURL', random.pick(['', 'memberUid:uid', 'member:manager mail', 'member owner'])],
    ['groupOfURLs', 'memberURL', `uniqueMember${memberOf().replace('Names', 'UniqueNames')}`],
    ['groupOfNames', 'labeledURI', `member${random.pick(['', memberOf()])}`],
    ['person', 'labeledURI', random.pick(['', 'seeAlso', 'mail:mail', 'description:mail title'])],
  ]);
  const base = suffix === SUFFIX ? GROUPS : suffix;
  const restrictions = [`ldap:///${base}??one`, `ldap:///${suffix}??sub?(!(cn=outer))`, 'ldap:///???(cn=s*)'];
  const restriction = random.chance(0.2) ? random.pick(restrictions) : '';
  return `dynlist-attrset ${listClass} ${restriction} ${urlAttribute} ${members}`;
}

const NESTGROUP: OverlaySample = {
  module: 'nestgroup',
  chance: 0.6,
  lines: (random, suffix) => [
    ...random
      .some([suffix === SUFFIX ? GROUPS : suffix, suffix], 1, 2)
      .map((base) => `nestgroup-base ${base}`),
    `nestgroup-flags ${random.some(['member-values', 'member-filter', 'memberof-values', 'memberof-filter'], 1, 4).join(' ')}`,
    random.chance(0.1) && 'nestgroup-memberof seeAlso',
  ],
};

export const GROUP_SAMPLES: readonly OverlaySample[] = [
  {
    module: 'dynlist',
    chance: 0.6,
    // Later releases refuse or crash on a global one.
    mayBeGlobal: RELEASE === '2.4',
    lines: (random, suffix) => [
      ...(random.chance(0.08)
        ? random.some(['attrpair member memberURL'], 0, 1)
        : random.times(1, random.pick([1, 1, 3]), () => attributeSet(random, suffix))),
      RELEASE === '2.6' && random.chance(0.1) && 'dynlist-simple TRUE',
    ],
  },
  {
    module: 'dyngroup',
    chance: 0.6,
    mayBeGlobal: true,
    lines: (random) =>
      random
        .some(['member memberURL', 'member labeledURI', 'seeAlso labeledURI'], 1, 2)
        .map((pair) => `attrpair ${pair}`),
  },
  ...(RELEASE === '2.6' ? [NESTGROUP] : []),
];

/** slapd cannot have both dynlist and dyngroup, and few sites would run nestgroup beside dynlist. */
export function compatibleSamples(random: Random, samples: readonly OverlaySample[]): OverlaySample[] {
  const leftOut = random.chance(0.7) ? ['dyngroup', random.chance(0.95) && 'nestgroup'] : ['dynlist'];
  return samples.filter(({ module }) => !leftOut.includes(module));
}

/** A rule whose outcome depends on whether it sees computed values. */
export function ruleOnGroups(random: Random): string {
  const some = random.pick([group('staff'), group('sales'), group('dynamic')]);
  return random.pick([
    `access to filter=(memberOf=${some}) attrs=mail,sn by self read`,
    `access to filter=(member=${person('bob')}) attrs=${random.pick(['cn', 'entry', 'member'])} by * search`,
    `access to attrs=mail by set="user/memberOf & [${some}]" read`,
    `access to attrs=cn by set="this/member & user" read by * search`,
    `access to attrs=cn by dnattr=member read by * search`,
    `access to dn.one=${PEOPLE} attrs=sn by group${random.pick(['', '/groupOfURLs/memberURL'])}=${some} read`,
    `access to attrs=${random.pick(['memberURL', 'member', 'memberOf', 'entryDN', 'ou', 'dgIdentity', 'objectClass'])} by dn=${person('ann')} write by * ${random.pick(['none', 'compare', 'search'])}`,
  ]);
}
