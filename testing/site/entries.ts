// The directory of the generated site: people, groups, a password policy and service accounts.
export const SUFFIX = 'dc=example,dc=org';
export const PEOPLE = `ou=people,${SUFFIX}`;
const GROUPS = `ou=groups,${SUFFIX}`;
const SERVICES = `ou=services,${SUFFIX}`;
export const POLICY = `cn=default,ou=policies,${SUFFIX}`;
export const PEOPLE_COUNT = 2000;
const TEAMS = ['sales', 'support', 'research', 'finance'] as const;

export interface SimpleBind {
  readonly kind: 'simple';
  readonly dn: string;
  readonly password: string;
}

const bindOf = (dn: string, name: string): SimpleBind => ({ kind: 'simple', dn, password: `${name}-secret` });
const service = (name: string): SimpleBind => bindOf(`cn=${name},${SERVICES}`, name);

export const person = (number: number): SimpleBind => bindOf(`uid=user${number},${PEOPLE}`, `user${number}`);
export const team = (name: string): string => `cn=${name},${GROUPS}`;

export const DATA_ADMIN = bindOf(`cn=admin,${SUFFIX}`, 'admin');
/** What each may do is in the site's access rules. */
export const SERVICE_ACCOUNTS = {
  replicator: service('replicator'),
  mail: service('mail'),
  login: service('login'),
  helpdesk: service('helpdesk'),
  monitoring: service('monitoring'),
} as const;

const entry = (dn: string, ...lines: string[]): string => [`dn: ${dn}`, ...lines, ''].join('\n');
const teamOf = (number: number): string => TEAMS[number % TEAMS.length] ?? '';

function personEntry(number: number): string {
  const { dn, password } = person(number);
  return entry(
    dn,
    ...['objectClass: inetOrgPerson', 'objectClass: posixAccount', `uid: user${number}`],
    ...[`cn: User ${number}`, `sn: Number ${number}`, `mail: user${number}@example.org`],
    ...[`ou: ${teamOf(number)}`, `telephoneNumber: +1 555 ${1000 + number}`],
    ...[`uidNumber: ${10_000 + number}`, 'gidNumber: 100', `homeDirectory: /home/user${number}`],
    ...(number % 100 === 1 ? ['title: Lead'] : []),
    // slapadd runs no overlay, so memberof's values are given.
    ...[`userPassword: ${password}`, `memberOf: ${team(teamOf(number))}`],
  );
}

export function siteEntries(people = PEOPLE_COUNT): string {
  const numbers = Array.from({ length: people }, (_, at) => at + 1);
  const members = (name: string): string[] =>
    numbers.filter((number) => teamOf(number) === name).map((number) => `member: ${person(number).dn}`);
  return [
    entry(SUFFIX, 'objectClass: dcObject', 'objectClass: organization', 'dc: example', 'o: Example'),
    ...['people', 'groups', 'services', 'policies'].map((ou) =>
      entry(`ou=${ou},${SUFFIX}`, 'objectClass: organizationalUnit', `ou: ${ou}`),
    ),
    entry(
      POLICY,
      ...['objectClass: device', 'objectClass: pwdPolicy', 'cn: default', 'pwdAttribute: userPassword'],
      ...['pwdLockout: TRUE', 'pwdMaxFailure: 3', 'pwdLockoutDuration: 900'],
    ),
    ...Object.entries(SERVICE_ACCOUNTS).map(([name, { dn, password }]) =>
      entry(
        dn,
        ...['objectClass: applicationProcess', 'objectClass: simpleSecurityObject'],
        ...[`cn: ${name}`, `userPassword: ${password}`],
      ),
    ),
    ...numbers.map(personEntry),
    ...TEAMS.map((name) => entry(team(name), 'objectClass: groupOfNames', `cn: ${name}`, ...members(name))),
    entry(
      team('leads'),
      'objectClass: groupOfURLs',
      'cn: leads',
      `memberURL: ldap:///${PEOPLE}??one?(title=Lead)`,
    ),
  ].join('\n');
}
