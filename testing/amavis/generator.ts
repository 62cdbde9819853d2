// Directories, settings and addresses for the comparison with amavis. The pools are small, so that addresses often
// match entries.
import { asciiDomain } from '@/lib/amavis/lookup/idn';
import type { LookupInput } from '@/lib/amavis/question';
import { toBase64 } from '@/lib/ldap/value';
import type { Random } from '../random';

export const SUFFIX = 'dc=example,dc=com';
export const MAIL_BIND = { dn: `cn=amavis,${SUFFIX}`, password: 'sample-password' };

const DOMAINS = [
  'example.com',
  'sub.example.com',
  'a.b.example.com',
  'example.org',
  'bücher.example',
  'faß.example',
];
const ODD_DOMAINS = [
  ...[
    '[192.0.2.1]',
    '[IPv6:2001:DB8::1]',
    '[a@b]',
    '[open',
    'localhost',
    '',
    'a..example.com',
    '.example.com',
  ],
  ...[
    'ΣΑΣ.example',
    '例え。テスト',
    'שלום.example',
    'Aש.example',
    '😀.Example',
    'ü_x.example.com',
    'a,b+c.example',
  ],
  `${'x.'.repeat(22)}example.com`,
];
const USERS = ['kim', 'lee', 'sales', 'kim+news', 'kim-list', 'lee+a+b', 'lee-a+b'];
const ODD_USERS = [
  ...[
    '+kim',
    'kim+',
    'postmaster',
    'mailer-daemon',
    'double-bounce',
    'owner-kim',
    'owner-kim+x',
    'kim-request',
  ],
  ...['a*', 'a(b)', 'a\\b', 'Zoë', 'ZOË', 'kim lee', 'kim@relay', '', '%m', '$&', '0'],
];
const FILTERS = [
  '(&(objectClass=amavisAccount)(mail=%m))',
  '(&(objectClass=amavisAccount)(mail=%m))',
  '(|(mail=%m)(uid=%m))',
  '(&(|(uid=%m)(mail=%m))(!(sn=off)))',
  ' &(objectClass=inetOrgPerson) (rfc822Mailbox=%m)',
  '(|(mail=%m)(cn=*%m*)(cn=%d))',
];
const BASES = [SUFFIX, SUFFIX, `ou=example.com,${SUFFIX}`, `ou=%d,${SUFFIX}`, `ou=alias,${SUFFIX}`];
const LOCAL_DOMAINS = [
  'example.com',
  '.Example.COM',
  '!sub.example.com',
  '.example',
  'kim@example.org',
  '.',
  '[192.0.2.1]',
];
const VALUES = {
  amavisSpamKillLevel: ['6.50', '0', '-1', '1e1', '5,5', 'high'],
  amavisSpamTagLevel: ['2.0', '0.0', '999'],
  amavisSpamTag3Level: ['20'],
  amavisSpamLover: ['TRUE', 'FALSE'],
  amavisLocal: ['TRUE', 'FALSE'],
  amavisBannedRuleNames: ['ALLOW_EXE, DEFAULT', 'PASSALL'],
  amavisSpamSubjectTag: ['[SPAM] ', '0'],
};
export const ATTRIBUTES = [
  ...Object.keys(VALUES),
  'amavisWhitelistSender',
  'amavisBlacklistSender',
  'amavisForwardMethod',
];

function inAnyCase(random: Random, text: string): string {
  return random.chance(0.8)
    ? text
    : text.replace(/./gu, (one) => (random.chance(0.4) ? one.toUpperCase() : one));
}

function address(random: Random): string {
  if (random.chance(0.04)) return '';
  const user = random.pick(random.chance(0.8) ? USERS : ODD_USERS);
  const domain = random.pick(random.chance(0.8) ? DOMAINS : ODD_DOMAINS) + (random.chance(0.1) ? '.' : '');
  return inAnyCase(random, random.chance(0.03) ? user : `${user}@${domain}`);
}

function storedKey(random: Random): string {
  const user = random.pick([...USERS, 'a*', 'a(b)', 'owner-kim']);
  const domain = asciiDomain(random.pick([...DOMAINS, '[192.0.2.1]']));
  const parent = random.pick([domain, domain.replace(/^[^.]*\./, ''), '']);
  const full = `${user}@${domain}`;
  const forms = [full, full, full, full, user, `${user}@`, `@${domain}`, domain, `@.${parent}`, `.${parent}`];
  return inAnyCase(random, random.chance(0.03) ? '<>' : random.pick(forms));
}

function account(random: Random, number: number, unit: string): string {
  const keys = (most: number): string[] => [
    ...new Map(
      random.times(1, most, () => storedKey(random)).map((key) => [key.toLowerCase(), key]),
    ).values(),
  ];
  const sometimes = (chance: number, values: string[]): string[] => (random.chance(chance) ? values : []);
  const cn = `${'n'.repeat(random.integer(1, 3))}${number}`;
  const attributes = {
    objectClass: ['inetOrgPerson', 'amavisAccount'],
    cn: [cn],
    sn: [random.pick(['on', 'on', 'on', 'off', 'hidden'])],
    mail: sometimes(0.9, keys(random.chance(0.2) ? 3 : 1)),
    uid: sometimes(0.2, keys(2)),
    ...Object.fromEntries(
      Object.entries(VALUES).map(([name, all]) => [name, sometimes(0.3, [random.pick(all)])]),
    ),
    amavisWhitelistSender: sometimes(0.3, keys(12)),
    amavisBlacklistSender: sometimes(0.3, keys(12)),
    amavisForwardMethod: sometimes(0.1, ['smtp:[127.0.0.1]:10025', 'smtp:[127.0.0.1]:10026']),
  };
  const lines = Object.entries(attributes).flatMap(([name, values]) =>
    values.map((value) => `${name}:: ${toBase64(value)}\n`),
  );
  return `dn: cn=${cn},ou=${unit},${SUFFIX}\n${lines.join('')}`;
}

export function mailDirectory(random: Random): string {
  const units = DOMAINS.map(asciiDomain);
  return [
    `dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n`,
    `dn: ${MAIL_BIND.dn}\nobjectClass: person\ncn: amavis\nsn: amavis\nuserPassword: ${MAIL_BIND.password}\n`,
    ...units.map((unit) => `dn: ou=${unit},${SUFFIX}\nobjectClass: organizationalUnit\nou: ${unit}\n`),
    `dn: ou=alias,${SUFFIX}\nobjectClass: alias\nobjectClass: extensibleObject\nou: alias\naliasedObjectName: ou=example.org,${SUFFIX}\n`,
    ...random.times(40, 160, (number) => account(random, number, random.pick(units))),
  ].join('\n');
}

/** The indexes, limits and access rules of the database. */
export function mailPolicy(random: Random): string {
  return [
    random.pick(['', 'index objectClass eq', 'index objectClass,mail,uid eq', 'index objectClass,mail eq']),
    random.pick(['', 'limits anonymous size=4']),
    'access to filter=(sn=hidden) by users read by * none',
    `access to attrs=${random.pick(['amavisSpamKillLevel', 'amavisLocal', 'mail'])} by users read by * search`,
    'access to * by * read',
  ].join('\n');
}

export function mailQuestion(random: Random): LookupInput & { as: string } {
  return {
    address: address(random),
    sender: address(random),
    as: random.pick(['', MAIL_BIND.dn, MAIL_BIND.dn]),
    base: random.pick(BASES),
    scope: random.pick(['sub', 'sub', 'sub', 'sub', 'sub', 'one', 'base'] as const),
    deref: random.pick(['find', 'find', 'never'] as const),
    queryFilter: random.pick(FILTERS),
    recipientDelimiter: random.pick(['', '+', '+', '-', '+-']),
    noAtMeansDomain: random.chance(0.4),
    localpartIsCaseSensitive: random.chance(0.1),
    localDomains: random.some(LOCAL_DOMAINS, 0, 3),
  };
}
