// A small directory in three databases, with entries for every kind of access rule to match.
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { formatLdifRecord } from '@/lib/ldap/ldif/write';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type SlapdFolder, configPreamble } from '../slapd';

export const SUFFIX = 'dc=example,dc=com';
export const BRANCH = `ou=branch,${SUFFIX}`;
export const OTHER_SUFFIX = 'o=partner';
export const PEOPLE = `ou=people,${SUFFIX}`;
export const GROUPS = `ou=groups,${SUFFIX}`;
export const ROOT = `cn=root,${SUFFIX}`;
export const PASSWORD = 'secret';

type Attributes = Readonly<Record<string, string | readonly string[]>>;

export const person = (uid: string): string => `uid=${uid},${PEOPLE}`;
export const group = (cn: string): string => `cn=${cn},${GROUPS}`;

const COMMA = `cn=Doe\\2C Jo,${PEOPLE}`;
const ACCENT = `cn=Zoé+sn=Ång,${PEOPLE}`;

const unit = (ou: string, more: Attributes = {}): Attributes => ({
  objectClass: 'organizationalUnit',
  ou,
  ...more,
});

function account(uid: string, more: Attributes = {}): Attributes {
  return {
    objectClass: 'inetOrgPerson',
    uid,
    cn: `User ${uid}`,
    sn: uid,
    mail: `${uid}@example.com`,
    userPassword: PASSWORD,
    ...more,
  };
}

const posix = (number: number): Attributes => ({
  objectClass: ['inetOrgPerson', 'posixAccount'],
  uidNumber: String(number),
  gidNumber: '100',
  homeDirectory: '/home',
});

export const COMPANY: Readonly<Record<string, Attributes>> = {
  [SUFFIX]: { objectClass: ['dcObject', 'organization'], dc: 'example', o: 'Example' },
  [PEOPLE]: unit('people', { userPassword: PASSWORD }),
  [GROUPS]: unit('groups'),
  [person('ann')]: account('ann', {
    ...posix(1001),
    ou: 'Sales',
    title: 'Boss',
    'cn;lang-de': 'Anna',
    secretary: person('bob'),
  }),
  [person('bob')]: account('bob', {
    ...posix(1002),
    ou: 'sales',
    manager: person('ann'),
    mail: ['bob@example.com', 'b@partner.org', 'sales@example.com'],
  }),
  [person('cy')]: account('cy', {
    ou: 'IT',
    manager: person('bob'),
    telephoneNumber: ['+1 555 0100', '+1 555 0101'],
    seeAlso: [group('staff'), person('ann')],
  }),
  [person('users')]: account('users', { ou: 'IT', description: ['public', 'Secret  plan'] }),
  [COMMA]: account('jo', { cn: 'Doe, Jo', manager: person('cy') }),
  [ACCENT]: account('zoe', { cn: 'Zoé', sn: 'Ång', ou: 'IT' }),
  [`ou=book,${person('ann')}`]: unit('book', { description: 'public' }),
  [`cn=pal,ou=book,${person('ann')}`]: {
    objectClass: 'person',
    cn: 'pal',
    sn: 'pal',
    userPassword: PASSWORD,
  },
  [`cn=phone,${person('bob')}`]: { objectClass: 'device', cn: 'phone', owner: person('bob') },
  [group('staff')]: {
    objectClass: 'groupOfNames',
    cn: 'staff',
    owner: person('ann'),
    member: [person('ann'), 'UID=Bob, ou=People,dc=example,dc=com', COMMA, group('it')],
  },
  [group('it')]: {
    objectClass: 'groupOfNames',
    cn: 'it',
    member: [person('cy'), ACCENT, `uid=guest,${OTHER_SUFFIX}`, group('staff')],
  },
  [group('ann')]: { objectClass: 'groupOfNames', cn: 'ann', member: [person('cy'), `uid=far,${BRANCH}`] },
  [group('unique')]: {
    objectClass: 'groupOfUniqueNames',
    cn: 'unique',
    uniqueMember: [person('bob'), `${person('ann')}#'01'B`],
  },
  [group('posix')]: { objectClass: 'posixGroup', cn: 'posix', gidNumber: '100', memberUid: ['ann', 'cy'] },
  [group('role')]: {
    objectClass: ['organizationalRole', 'extensibleObject'],
    cn: 'role',
    roleOccupant: person('users'),
    member: person('bob'),
  },
  [group('dynamic')]: {
    objectClass: 'groupOfURLs',
    cn: 'dynamic',
    memberURL: [
      `ldap:///${PEOPLE}??one?(ou=it)`,
      `ldap:///${person('ann')}??sub`,
      `ldap:///${PEOPLE}?cn?sub?(uid=ann)`,
      `ldap:///${person('bob')}???(sn=b*)`,
    ],
  },
  [`cn=shortcut,${GROUPS}`]: {
    objectClass: ['alias', 'extensibleObject'],
    cn: 'shortcut',
    aliasedObjectName: person('ann'),
    userPassword: PASSWORD,
  },
  [`ou=away,${SUFFIX}`]: {
    objectClass: ['referral', 'extensibleObject'],
    ou: 'away',
    ref: 'ldap://away.invalid/ou=away',
  },
  [BRANCH]: unit('branch'),
  [`uid=far,${BRANCH}`]: account('far', { manager: person('ann'), ou: 'IT' }),
  [`uid=near,${BRANCH}`]: account('near'),
  [OTHER_SUFFIX]: { objectClass: 'organization', o: 'partner' },
  [`uid=guest,${OTHER_SUFFIX}`]: account('guest', { manager: person('ann') }),
  [`cn=guests,${OTHER_SUFFIX}`]: {
    objectClass: 'groupOfNames',
    cn: 'guests',
    member: [`uid=guest,${OTHER_SUFFIX}`, person('bob')],
  },
};

export type Directory = typeof COMPANY;

export const ENTRIES = Object.keys(COMPANY);
export const ACCOUNTS = ENTRIES.filter((dn) => COMPANY[dn]?.userPassword && !dn.startsWith('cn=shortcut'));

export function ldifOf(directory: Directory): string {
  const lines = (attributes: Attributes): [string, string][] =>
    Object.entries(attributes).flatMap(([name, values]) =>
      [values].flat().map((value): [string, string] => [name, value]),
    );
  return Object.entries(directory)
    .map(([dn, attributes]) => formatLdifRecord(dn, lines(attributes)))
    .join('\n');
}

export interface Sections {
  readonly global?: string;
  /** False leaves the branch in the main database. */
  readonly branch?: string | false;
  readonly main?: string;
  readonly other?: string;
}

/** The company's slapd.conf. `Sections` has the lines that each part gets besides its suffix, rootdn and folder. */
export function companyConfig(
  folder: SlapdFolder,
  { global = '', branch = '', main = '', other = '' }: Sections = {},
): string {
  const database = (suffix: string, name: string): string =>
    `database mdb\nsuffix "${suffix}"\ndirectory ${folder.directory(name)}\ndbnosync`;
  return [
    configPreamble(['core', 'cosine', 'inetorgperson', 'nis', 'dyngroup']),
    global,
    ...(branch === false ? [] : [`${database(BRANCH, 'branch')}\nsubordinate\nrootdn "${ROOT}"`, branch]),
    `${database(SUFFIX, 'main')}\nrootdn "${ROOT}"\nrootpw ${PASSWORD}`,
    main,
    `${database(OTHER_SUFFIX, 'other')}\nrootdn "uid=guest,${OTHER_SUFFIX}"`,
    other,
    '',
  ].join('\n');
}

/** Loads the directory into the folder's databases, and returns it as slapcat would give it to a user. */
export async function loadCompany(
  folder: SlapdFolder,
  directory = COMPANY,
  sections?: Sections,
): Promise<string> {
  folder.writeConfig(companyConfig(folder, sections));
  let exported = '';
  for (const suffix of [SUFFIX, OTHER_SUFFIX]) {
    await folder.load(
      ldifOf(Object.fromEntries(Object.entries(directory).filter(([dn]) => dn.endsWith(suffix)))),
      suffix,
    );
    exported += (await folder.tool('slapcat', ['-b', suffix])).stdout;
  }
  return exported;
}

export function datasetOf(ldif: string, schema: Schema): Dataset {
  const { dataset, problems } = loadDataset(ldif, schema);
  if (problems.length > 0) throw new Error(JSON.stringify(problems));
  return dataset;
}
