// Writes sample/directory.ldif: `npx tsx scripts/sample-directory.ts`. Every name in it is made up.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { escapeDnValue } from '@/lib/ldap/dn/dn';
import { formatLdifRecord } from '@/lib/ldap/ldif/write';
import { asciiSkeleton } from '@/lib/ldap/matching/unicode';

type Attributes = Record<string, string | string[] | false>;

const SUFFIX = 'dc=example,dc=com';
const PASSWORD = 'sample';
const GIVEN_NAMES =
  `Kim Alex Priya Tomás Noor Lena Yusuf Mei Jonas Amara Chloé Ravi Sofia Emeka Hana Björn Leila Marco
  Ines Kenji Zoë Omar Freya Diego Anya Theo Sana Lucas Maya`.split(/\s+/);
const SURNAMES =
  `Park Novak Nair García Haddad Müller Demir Chen Berg Okafor Martin Patel Rossi Mensah Sato Lind Karimi
  O'Brien Costa Dubois Evans Farah Holm Silva Petrov Adams Khan`.split(/\s+/);
const DEPARTMENTS = [
  { name: 'it', size: 8, lead: 'Head of IT', title: 'Systems Administrator' },
  { name: 'hr', size: 6, lead: 'Head of People', title: 'HR Partner' },
  { name: 'engineering', size: 58, lead: 'Head of Engineering', title: 'Software Engineer' },
  { name: 'sales', size: 34, lead: 'Head of Sales', title: 'Account Manager' },
  { name: 'support', size: 26, lead: 'Head of Support', title: 'Support Specialist' },
  { name: 'finance', size: 12, lead: 'Head of Finance', title: 'Accountant' },
];

const entries = new Map<string, Attributes>();

function add(dn: string, attributes: Attributes): string {
  entries.set(dn, attributes);
  return dn;
}

function amend(dn: string, attributes: Attributes): void {
  add(dn, { ...entries.get(dn), ...attributes });
}

/** With an entryUUID, the simulator takes the entries for a whole export, operational attributes included. */
function uuidOf(dn: string): string {
  const hex = createHash('sha1').update(dn).digest('hex');
  return hex.replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-5$3-8$4-$5');
}

function recordOf([dn, attributes]: [string, Attributes]): string {
  const memberOf = [...entries].flatMap(([group, { member }]) =>
    member && member.includes(dn) ? group : [],
  );
  const lines = Object.entries({ ...attributes, memberOf, entryUUID: uuidOf(dn) }).flatMap(([name, values]) =>
    [values || []].flat().map((value) => [name, value] as const),
  );
  return formatLdifRecord(dn, lines, { fold: false });
}

function hashedPassword(owner: string): string {
  const salt = createHash('sha1').update(owner).digest().subarray(0, 4);
  return `{SSHA}${Buffer.concat([createHash('sha1').update(PASSWORD).update(salt).digest(), salt]).toString('base64')}`;
}

function unit(name: string, description: string, parent = SUFFIX): string {
  return add(`ou=${name},${parent}`, { objectClass: 'organizationalUnit', ou: name, description });
}

function nameOf(number: number): { givenName: string; sn: string; cn: string; uid: string } {
  const givenName = GIVEN_NAMES[number % GIVEN_NAMES.length] ?? '';
  const sn = SURNAMES[number % SURNAMES.length] ?? '';
  const login = number < GIVEN_NAMES.length ? givenName : `${givenName}.${sn}`;
  return {
    givenName,
    sn,
    cn: `${givenName} ${sn}`,
    uid: asciiSkeleton(login).toLowerCase().replace("'", ''),
  };
}

add(SUFFIX, {
  objectClass: ['dcObject', 'organization'],
  dc: 'example',
  o: 'Example Ltd',
  description: 'Sample data',
});
const PEOPLE = unit('people', 'Staff');
const GROUPS = unit('groups', 'Teams, roles and clubs');
const SERVICES = unit('services', 'Accounts of applications');
const MAIL = unit('mail', 'Filter settings of domains and shared mailboxes');
const PARTNERS = unit('partners', 'Outside contacts');
const ALUMNI = unit('alumni', 'Former staff');

const POLICIES = unit('policies', 'Password policies');

function policy(cn: string, description: string, rules: Attributes): string {
  const objectClass = ['applicationProcess', 'pwdPolicy'];
  // 2.5.4.35 is userPassword.
  return add(`cn=${cn},${POLICIES}`, { objectClass, cn, description, pwdAttribute: '2.5.4.35', ...rules });
}

const STAFF_RULES = {
  pwdCheckQuality: '1',
  pwdMinLength: '12',
  pwdInHistory: '3',
  pwdMustChange: 'TRUE',
  pwdLockout: 'TRUE',
  pwdMaxFailure: '3',
};
policy('staff', 'Three wrong passwords lock an account until its password is reset', STAFF_RULES);
const TEMPORARY_POLICY = policy('temporary', 'Passwords also expire after 90 days', {
  ...STAFF_RULES,
  pwdMaxAge: String(90 * 24 * 60 * 60),
  pwdGraceAuthNLimit: '2',
});
const SERVICE_POLICY = policy('services', 'Nobody can lock an application out', { pwdLockout: 'FALSE' });

const personDn = (number: number): string => `uid=${nameOf(number).uid},${PEOPLE}`;
const staff = new Map(DEPARTMENTS.map(({ name }) => [name, [] as string[]]));
const members = (department: string, from = 0, to?: number): string[] =>
  staff.get(department)?.slice(from, to) ?? [];

// Dealt out in turns, so that the short login names are spread over all departments.
const seats = DEPARTMENTS.flatMap((department) =>
  Array.from({ length: department.size }, (_, rank) => ({ department, rank })),
);
seats
  .sort((a, b) => a.rank - b.rank)
  .forEach(({ department, rank }, number) => {
    const { uid, ...names } = nameOf(number);
    const phone = String(number).padStart(3, '0');
    add(personDn(number), {
      objectClass: ['inetOrgPerson', 'posixAccount', 'amavisAccount'],
      uid,
      ...names,
      mail: `${uid}@example.com`,
      title: rank === 0 ? department.lead : department.title,
      departmentNumber: department.name,
      employeeNumber: String(1001 + number),
      employeeType: number % 11 === 10 ? 'contractor' : 'employee',
      manager: members(department.name, 0, 1),
      telephoneNumber: `+44 20 7946 0${phone}`,
      homePhone: `+44 161 496 0${phone}`,
      homePostalAddress: `${number + 1} Sample Street$Exampleton`,
      uidNumber: String(10001 + number),
      gidNumber: '10000',
      homeDirectory: `/home/${uid}`,
      loginShell: '/bin/bash',
      amavisSpamKillLevel: department.name === 'sales' && '9.0',
      amavisWhitelistSender: number % 20 === 3 && '@example.org',
      userPassword: hashedPassword(uid),
      // The heads of Sales and Finance let their assistants act as them.
      authzFrom:
        rank === 0 &&
        ['sales', 'finance'].includes(department.name) &&
        `dn.exact:${personDn(number + DEPARTMENTS.length)}`,
    });
    staff.get(department.name)?.push(personDn(number));
  });

// These states hold at any later date, so the sample's answers do not change with the calendar.
const EXPIRED = { pwdPolicySubentry: TEMPORARY_POLICY, pwdChangedTime: '20240108090000Z' };
amend(personDn(100), {
  pwdFailureTime: ['20240506081501.000000Z', '20240506081512.000000Z', '20240506081530.000000Z'],
  pwdAccountLockedTime: '20240506081530Z',
});
amend(personDn(109), { ...EXPIRED, pwdGraceUseTime: ['20240408090000Z', '20240409090000Z'] });
amend(personDn(120), EXPIRED);
amend(personDn(130), { pwdReset: 'TRUE' });

function group(cn: string, description: string, member: string[], more: Attributes = {}): string {
  return add(`cn=${escapeDnValue(cn)},${GROUPS}`, {
    objectClass: 'groupOfNames',
    cn,
    description,
    ...more,
    member,
  });
}

const admins = group('admins', 'Directory administrators', members('it', 0, 2));
const helpdesk = group('helpdesk', 'May reset passwords', members('it', 2, 6), { owner: admins });
add(`cn=hr,${GROUPS}`, {
  objectClass: 'groupOfURLs',
  cn: 'hr',
  description: 'Everyone in the HR department',
  memberURL: `ldap:///${PEOPLE}??one?(departmentNumber=hr)`,
});
for (const name of ['engineering', 'sales', 'support', 'finance']) {
  group(name, `The ${name} department`, members(name), { owner: members(name, 0, 1) });
}
group('vpn', 'May connect from outside', [...members('it'), ...members('engineering', 0, 20)], {
  owner: helpdesk,
});
group('Research, Design + Test', 'A project team', members('engineering', 1, 9), {
  owner: members('engineering', 0, 1),
});
group('chess', 'The chess club', [...members('finance', 1, 4), ...members('support', 1, 5)], {
  businessCategory: 'club',
  owner: members('finance', 1, 2),
});
group('café', 'The coffee club', [...members('sales', 1, 7), ...members('hr', 1, 3)], {
  businessCategory: 'club',
  owner: members('sales', 1, 2),
});
// The memberof overlay does not watch this class, so its members get no memberOf for it.
add(`cn=payroll,${GROUPS}`, {
  objectClass: 'groupOfUniqueNames',
  cn: 'payroll',
  description: 'May use the payroll system',
  uniqueMember: members('hr', 3, 5),
});
add(`cn=staff,${GROUPS}`, { objectClass: 'posixGroup', cn: 'staff', gidNumber: '10000' });

function service(cn: string, description: string, more: Attributes = {}): void {
  const objectClass = ['applicationProcess', 'simpleSecurityObject'];
  add(`cn=${cn},${SERVICES}`, {
    objectClass,
    cn,
    description,
    userPassword: hashedPassword(cn),
    pwdPolicySubentry: SERVICE_POLICY,
    ...more,
  });
}

service('backup', 'Exports the whole directory every night');
service('mail', 'The mail filter');
service('wiki', 'Looks people up and logs them in');
service('vpn', 'Checks membership of the vpn group');
service('portal', 'The ticket system, which acts as the support agent who is logged in', {
  authzTo: `ldap:///${PEOPLE}??one?(departmentNumber=support)`,
});
service('ci', 'Runs builds as the members of a project', {
  authzTo: `group:cn=${escapeDnValue('Research, Design + Test')},${GROUPS}`,
});
service('scheduler', 'Starts the other jobs', {
  authzTo: [`dn.exact:cn=ci,${SERVICES}`, `dn.exact:cn=wiki,${SERVICES}`],
});

function mailbox(cn: string, mail: string | string[], settings: Attributes): void {
  add(`cn=${cn},${MAIL}`, { objectClass: ['organizationalRole', 'amavisAccount'], cn, mail, ...settings });
}

mailbox('default', '@.', { amavisSpamTagLevel: '2.0', amavisSpamKillLevel: '6.31' });
mailbox('example.com', '@example.com', {
  amavisSpamKillLevel: '6.50',
  amavisBlacklistSender: '@spam.example',
});
mailbox('abuse', 'abuse@example.com', { amavisSpamLover: 'TRUE' });
mailbox('orders', 'orders@example.com', {
  amavisSpamKillLevel: '12',
  amavisWhitelistSender: '@example.net',
  amavisBannedRuleNames: 'ALLOW_ZIP',
});
// Each of these shows one case on the Mail screen.
mailbox('orders-web', 'orders+web@example.com', {
  description: 'An extension with settings of its own',
  amavisSpamTagLevel: '4.0',
  amavisSpamLover: 'FALSE',
  amavisBlacklistSender: '@.example.net',
});
mailbox('shop', ['shop@example.com', '@shop.example.com'], {
  description: 'With two addresses it outranks every user of its domain',
  amavisSpamKillLevel: '20',
});
mailbox('returns', 'returns@shop.example.com', {
  description: 'Ties with the shop, and names a rule that does not exist',
  amavisSpamKillLevel: '5.0',
  amavisBannedRuleNames: 'ALLOW_PDF',
});
mailbox('relayed', '@.partner.example', {
  description: 'A domain with its sub-domains, filtered here but not local',
  amavisLocal: 'FALSE',
});

function contact(rdn: string, parent: string, cn: string, sn: string, more: Attributes = {}): void {
  add(`${rdn},${parent}`, { objectClass: 'inetOrgPerson', cn, sn, ...more });
}

for (const [cn, sn] of [
  ['Doe, Jane', 'Doe'],
  ['Renée Lefèvre', 'Lefèvre'],
  ["Seán O'Neill", "O'Neill"],
  ['山田 太郎', '山田'],
] as const) {
  contact(`cn=${escapeDnValue(cn)}`, PARTNERS, cn, sn, { o: 'Example Partners' });
}
for (const o of ['Example Print', 'Example Freight'])
  contact(`cn=Sam Lee+o=${o}`, PARTNERS, 'Sam Lee', 'Lee', { o });

for (const owner of [0, 3, 9]) {
  const book = unit('contacts', 'A private address book', personDn(owner));
  for (const { cn, sn, uid } of [200, 201, 202, 203].map((number) => nameOf(number + owner * 4))) {
    contact(`cn=${cn}`, book, cn, sn, { mail: `${uid}@example.org` });
  }
}

// The access rules hide the alumni from the mail filter, so these settings never apply.
const FORGOTTEN_MAILBOX = {
  objectClass: ['inetOrgPerson', 'amavisAccount'],
  mail: 'founder@example.com',
  amavisSpamKillLevel: '3.0',
  amavisSpamLover: 'FALSE',
};

for (let number = 300; number < 308; number++) {
  const { uid, cn, sn } = nameOf(number);
  contact(`uid=${uid}`, ALUMNI, cn, sn, {
    uid,
    employeeNumber: String(600 + number),
    ...(number === 300 && FORGOTTEN_MAILBOX),
  });
}

const header = `# Sample data: every name is made up, and every password is "${PASSWORD}".\n`;
writeFileSync(
  new URL('../sample/directory.ldif', import.meta.url),
  [header, ...[...entries].map(recordOf)].join('\n'),
);
