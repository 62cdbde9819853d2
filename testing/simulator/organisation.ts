// A directory of any size, in departments of 100, under twenty rules that tie identities to entries.
import { configPreamble } from '../slapd';

const SUFFIX = 'dc=example,dc=com';
const DEPARTMENT_SIZE = 100;

function department(number: number): string[] {
  const unit = `ou=d${number},ou=people,${SUFFIX}`;
  const dn = (rank: number): string => `uid=u${number * DEPARTMENT_SIZE + rank},${unit}`;
  const people = Array.from({ length: DEPARTMENT_SIZE - 2 }, (_, rank) => {
    const uid = `u${number * DEPARTMENT_SIZE + rank}`;
    const lines = [
      `cn: User ${uid}`,
      `sn: ${uid}`,
      `mail: ${uid}@example.com`,
      `mobile: ${number}${rank}`,
      `title: Grade ${rank % 5}`,
      `manager: ${dn(rank % 10)}`,
    ];
    return [
      `dn: ${dn(rank)}`,
      'objectClass: inetOrgPerson',
      `uid: ${uid}`,
      ...lines,
      'userPassword: x',
      '',
    ].join('\n');
  });
  // Some groups are small and some large, since the impact treats them differently.
  const members = Array.from({ length: number % 2 === 0 ? 3 : 30 }, (_, rank) => `member: ${dn(rank)}\n`);
  return [
    `dn: ${unit}\nobjectClass: organizationalUnit\nou: d${number}\n`,
    ...people,
    `dn: cn=d${number},ou=groups,${SUFFIX}\nobjectClass: groupOfNames\ncn: d${number}\nowner: ${dn(0)}\n${members.join('')}`,
  ];
}

export function organisationLdif(entries: number): string {
  return [
    `dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n`,
    ...['people', 'groups'].map(
      (name) => `dn: ou=${name},${SUFFIX}\nobjectClass: organizationalUnit\nou: ${name}\n`,
    ),
    ...Array.from({ length: entries / DEPARTMENT_SIZE }, (_, number) => department(number)).flat(),
  ].join('\n');
}

const group = (name: string): string => `group="cn=${name},ou=groups,${SUFFIX}"`;
const closedDepartments = [3, 4, 5, 6, 7, 8, 9, 10].map(
  (number) =>
    `access to dn.subtree="ou=d${number},ou=people,${SUFFIX}" attrs=title,description by ${group(`d${number}`)} read by * none`,
);

export const TWENTY_RULES = [
  `access to * by ${group('d0')} write by * break`,
  'access to attrs=userPassword by self =xw by anonymous auth by * none',
  'access to attrs=authzTo,authzFrom by * auth',
  ...closedDepartments,
  'access to attrs=mobile,telephoneNumber by self write by users ssf=128 read',
  'access to attrs=title by dnattr=manager write by users read',
  'access to filter="(title=Grade 4)" attrs=manager by self read by * none',
  `access to dn.one="ou=groups,${SUFFIX}" attrs=member by dnattr=owner write by dnattr=member read`,
  `access to attrs=mail by anonymous search by ${group('d1')} write by users read`,
  `access to dn.regex="^uid=[^,]+,ou=([^,]+),ou=people,${SUFFIX}$" by group.expand="cn=$1,ou=groups,${SUFFIX}" write by users read`,
  `access to dn.base="${SUFFIX}" by * read`,
  `access to dn.subtree="ou=groups,${SUFFIX}" by dn.children="ou=people,${SUFFIX}" read`,
  'access to * by users read',
].join('\n');

export const BENCH_ATTRIBUTES = [
  'entry',
  'cn',
  'mail',
  'mobile',
  'title',
  'manager',
  'member',
  'userPassword',
];

export function organisationConfig(rules: string, directory = '/tmp'): string {
  return `${configPreamble()}database mdb\nsuffix "${SUFFIX}"\ndirectory ${directory}\nmaxsize 1000000000\n${rules}\n`;
}
