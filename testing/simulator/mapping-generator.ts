// Random identity mappings and proxy permissions for the directory in company.ts.
import type { Random } from '../random';
import {
  ACCOUNTS,
  BRANCH,
  COMPANY,
  type Directory,
  OTHER_SUFFIX,
  PEOPLE,
  SUFFIX,
  group,
  person,
} from './company';
import { quoted } from './rule-generator';

const PATTERNS = [
  '^uid=([^,]+),cn=auth$',
  '^uid=([^,]+)(,cn=[^,]+)*,cn=auth$',
  'uid=([^,]*),cn=[^,]*,cn=auth',
  '^uid=([^,]+),cn=(plain|authz),cn=auth$',
  'UID=([^,]*),cn=example.com,cn=[^,]*,cn=auth',
  '^uid=([a-c][^,@]*)(@example.com)?,.*cn=auth$',
  'uid=(.*),cn=.*,cn=auth',
  '^uid=([^,]*),cn=digest-md5',
  'gidNumber=([0-9]+)\\+uidNumber=([0-9]+),cn=peercred,cn=external,cn=auth',
  '^cn=([^,]+),o=certs$',
  `^uid=(near),${BRANCH}$`,
];

const REPLACEMENTS = [
  `uid=$1,${PEOPLE}`,
  `UID=$1, OU=People,${SUFFIX}`,
  `dn:uid=%1,${BRANCH}`,
  `dn.exact:${person('cy')}`,
  `ldap:///${PEOPLE}??one?(uid=$1)`,
  `ldap:///${SUFFIX}??sub?(|(uid=$1)(mail=$1))`,
  `ldap:///${SUFFIX}??sub?(ou=it)`,
  `ldap:///${PEOPLE}??sub?(&(objectClass=posixAccount)(uidNumber=1001))`,
  `ldap:///uid=$1,${PEOPLE}`,
  `ldap:///uid=$1,${PEOPLE}??base?(objectClass=*)`,
  `ldap://localhost/${PEOPLE}??one?(uid=$1)`,
  `ldap:///${OTHER_SUFFIX}??children?(uid=$1)`,
  'no dn at all',
  `dn.subtree:${PEOPLE}`,
];

const PERMISSIONS = [
  '*',
  `dn:${person('bob')}`,
  'UID=cy, ou=people,dc=example,dc=com',
  `dn.exact:${person('ann')}`,
  `dn.onelevel:${PEOPLE}`,
  `dn.children:${person('ann')}`,
  `dn.subtree:${BRANCH}`,
  `dn.subtree:${PEOPLE}`,
  'dn.regex:^uid=[abf]',
  'dn.regex:CN=AUTH$',
  'u:bob',
  'u.plain:cy',
  'u.digest-md5/example.com:ann',
  `group:${group('staff')}`,
  `group:${group('it')}`,
  `group/groupOfUniqueNames/uniqueMember:${group('unique')}`,
  `group/extensibleObject:${group('role')}`,
  `ldap:///${PEOPLE}??sub?(ou=it)`,
  `ldap:///${SUFFIX}??sub?(manager=*)`,
  `ldap:///${person('bob')}`,
];

export const USERS = ['ann', 'Bob', 'cy', 'far', 'guest', 'jo', 'bob@example.com', 'nobody', 'a*', 'Doe, Jo'];

export function randomMappings(random: Random): string {
  const pair = (): string => `${quoted(random.pick(PATTERNS))} ${quoted(random.pick(REPLACEMENTS))}`;
  const mappings = random.times(0, 4, () => `authz-regexp ${pair()}`);
  if (random.chance(0.6)) return mappings.join('\n');
  const rewrites = [
    ...(random.chance(0.85) ? ['authid-rewriteEngine on'] : []),
    ...random.some(
      ['authid-rewriteContext authid', 'authid-rewriteContext other', 'authid-rewriteMaxPasses 5'],
      0,
      1,
    ),
    ...random.some(
      [
        'authid-rewriteRule "^uid=(nobody|jo),(.*)" "uid=ann,$2" ":"',
        'authid-rewriteRule "^(uid=.*)@example.com(.*)" "$1$2"',
        'authid-rewriteRule ^uid=cy "$0" "#"',
      ],
      0,
      2,
    ),
    ...random.times(
      1,
      3,
      () =>
        `authid-rewriteRule ${pair()} "${random.pick([':@', ':@', ':', ':C', ':G{2}', 'M{2}', ':U{50}'])}"`,
    ),
  ];
  return (random.chance(0.75) ? [...mappings.slice(2), ...rewrites] : [...rewrites, ...mappings]).join('\n');
}

export function withRandomPermissions(random: Random): Directory {
  const directory = { ...COMPANY };
  for (const dn of ACCOUNTS)
    directory[dn] = {
      ...COMPANY[dn],
      authzTo: random.some(PERMISSIONS, 0, 3),
      authzFrom: random.some(PERMISSIONS, 0, 3),
    };
  return directory;
}

/** Rules under which everyone can bind, but some of what a mapping reads may be denied. */
export function randomAuthRules(random: Random): string {
  const denied = [
    'attrs=uid',
    'attrs=authzTo',
    'attrs=authzFrom',
    'attrs=member',
    `dn.base="${PEOPLE}" attrs=entry`,
    'attrs=authzTo val.regex="^dn"',
    'attrs=objectClass,ou',
  ];
  const rules = random
    .some(denied, 0, 2)
    .map(
      (what) =>
        `access to ${what} by ${random.pick(['self', 'users', 'anonymous', `dn="${person('ann')}"`])} auth`,
    );
  return [...rules, 'access to * by * auth'].join('\n');
}
