// Random settings for each overlay that the simulator models.
import type { Random } from '../../random';
import { RELEASE } from '../../slapd';
import { GROUPS, PEOPLE, SUFFIX, person } from '../company';
import { GROUP_SAMPLES } from './group-samples';
import { type OverlaySample, POLICIES } from './site';

const maybe = (random: Random, chance: number, ...lines: readonly string[]): string | false =>
  random.chance(chance) && random.pick(lines);

const memberOfOptions = (random: Random): (string | false)[] => [
  maybe(random, 0.5, 'memberof-refint true'),
  maybe(random, 0.4, 'memberof-dangling drop', 'memberof-dangling error'),
  maybe(random, 0.2, 'memberof-dangling-error 80', 'memberof-dangling-error noSuchObject'),
  maybe(random, 0.2, 'memberof-dn cn=Groups'),
  RELEASE === '2.6' && maybe(random, 0.5, 'memberof-addcheck true'),
];

function uniqueDomain(random: Random, suffix: string): string {
  const keywords = random.pick(['', '', '', 'strict ', 'ignore ', 'strict ignore ']);
  const url = (): string =>
    [
      `ldap:///${random.pick(['', '', suffix, suffix === SUFFIX ? PEOPLE : suffix])}`,
      keywords.includes('ignore')
        ? 'objectClass,sn,cn,ou,member,userPassword'
        : random.pick([
            'mail',
            'mail,uid',
            'uidNumber',
            'cn',
            'name',
            'description,member',
            'userPassword',
            '',
          ]),
      random.chance(0.03) ? '' : random.pick(['sub', 'sub', 'sub', 'one', 'children']),
      random.pick(['', '', '(objectClass=inetOrgPerson)', '(ou=it)', '(!(title=boss))']),
    ]
      .join('?')
      .replace(/\?+$/, '');
  return `unique_uri "${keywords}${random.times(1, 2, url).join(' ')}"`;
}

function constraintLine(random: Random, suffix: string): string {
  const test = random.pick([
    'mail regex "^[a-z]+@example[.]com$"',
    `description,cn ${RELEASE === '2.4' ? 'regex' : 'negregex'} [A-Z]`,
    'description,uid size 5',
    'userPassword size 20',
    'mail count 2',
    'member count 3',
    'cn count 1',
    'description,mail count 1',
    'uidNumber count 1',
    `manager uri ldap:///${PEOPLE}?entryDN?sub?(objectClass=inetOrgPerson)`,
    `description,cn uri ldap:///${GROUPS}?cn,description?one`,
    `mail uri ldap:///?mail?sub`,
    `ou uri ldap:///${PEOPLE}?ou`,
    'mail,uid set "(this/uid + [@example.com]) & this/mail"',
    'manager,member set "(this/manager | this/member) & user"',
  ]);
  const base = suffix === SUFFIX ? PEOPLE : suffix;
  const restriction = maybe(
    random,
    0.4,
    `ldap:///${base}??one`,
    `ldap:///${base}??sub?(ou=sales)`,
    `ldap:///${base}??children`,
    'ldap:///???(objectClass=posixAccount)',
    `ldap:///${suffix}`,
  );
  return `constraint_attribute ${test}${restriction ? ` restrict="${restriction}"` : ''}`;
}

export const OVERLAY_SAMPLES: readonly OverlaySample[] = [
  { module: 'memberof', chance: 0.6, lines: memberOfOptions },
  {
    module: 'memberof',
    chance: 0.25,
    lines: (random) => [
      ...random.pick([
        ['memberof-group-oc groupOfUniqueNames', 'memberof-member-ad uniqueMember'],
        ['memberof-group-oc person', 'memberof-member-ad manager', 'memberof-memberof-ad seeAlso'],
      ]),
      ...memberOfOptions(random),
    ],
  },
  {
    module: 'refint',
    chance: 0.5,
    mayBeGlobal: true,
    lines: (random) => [
      `refint_attributes ${random.some(['member', 'memberOf', 'manager', 'owner', 'seeAlso', 'uniqueMember'], 1, 5).join(' ')}`,
      maybe(random, 0.5, 'refint_nothing cn=Nobody', `refint_nothing ${person('ann')}`),
      maybe(random, 0.3, 'refint_modifiersName cn=Mender'),
    ],
  },
  {
    module: 'unique',
    chance: 0.4,
    lines: (random, suffix) =>
      random.chance(0.8)
        ? random.times(1, 2, () => uniqueDomain(random, suffix))
        : [
            maybe(random, 0.5, `unique_base ${suffix === SUFFIX ? PEOPLE : suffix}`),
            maybe(
              random,
              0.9,
              'unique_attributes mail uid',
              'unique_ignore objectClass sn ou userPassword member',
            ),
            maybe(random, 0.4, 'unique_strict TRUE'),
          ],
  },
  {
    module: 'constraint',
    chance: 0.4,
    lines: (random, suffix) => random.times(1, 3, () => constraintLine(random, suffix)),
  },
  {
    module: 'ppolicy',
    chance: 0.65,
    lines: (random) => [
      maybe(random, 0.85, ...POLICIES.map((dn) => `ppolicy_default ${dn}`)),
      maybe(random, 0.4, 'ppolicy_hash_cleartext'),
      // ppolicy_disable_write leaves a transaction open, on which slapd aborts.
    ],
  },
  { module: 'lastbind', chance: 0.2, lines: (random) => [maybe(random, 0.3, 'lastbind-precision 3600')] },
  {
    module: 'valsort',
    chance: 0.3,
    mayBeGlobal: true,
    lines: (random) =>
      random
        .some(
          [
            `mail ${SUFFIX} alpha-descend`,
            `member ${GROUPS} alpha-ascend`,
            `x121Address ${SUFFIX} numeric-${random.pick(['ascend', 'descend'])}`,
            `businessCategory ${PEOPLE} weighted ${random.pick(['', 'alpha-ascend', 'alpha-descend'])}`,
            `description ${SUFFIX} weighted`,
          ],
          1,
          3,
        )
        .map((rule) => `valsort-attr ${rule}`),
  },
  {
    module: 'collect',
    chance: 0.2,
    mayBeGlobal: true,
    lines: (random) =>
      random
        .some([`${PEOPLE} ou,description`, `${person('ann')} mail,title`, `${SUFFIX} o`], 1, 2)
        .map((each) => `collectinfo ${each}`),
  },
  ...GROUP_SAMPLES,
  ...['deref', 'sssvlv', 'syncprov'].map((module) => ({ module, chance: 0.05, lines: () => [] })),
];
