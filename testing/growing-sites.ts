// Sites that grow in one way each, with an edit and expectations. What is fast on a usual site can be quadratic on these.
import { SCHEMA_LINES } from './simulator/simulator';

const SUFFIX = 'dc=example,dc=com';
const PEOPLE = `ou=people,${SUFFIX}`;
const GROUPS = `ou=groups,${SUFFIX}`;

export interface GrowingSite {
  readonly before: string;
  readonly after: string;
  readonly ldif: string;
  readonly expectations: string;
}

const times = <T>(count: number, make: (number: number) => T): T[] =>
  Array.from({ length: count }, (_, number) => make(number));
const unitDn = (team: number): string => `ou=t${team},${PEOPLE}`;
const groupDn = (team: number | string): string => `cn=t${team},${GROUPS}`;
const personDn = (team: number, rank: number): string => `uid=u${team}x${rank},${unitDn(team)}`;
const unit = (name: string, parent: string): string =>
  `dn: ou=${name},${parent}\nobjectClass: organizationalUnit\nou: ${name}\n`;

function group(name: number | string, members: readonly string[]): string {
  const lines = [...new Set(members)].map((dn) => `member: ${dn}\n`).join('');
  return `dn: ${groupDn(name)}\nobjectClass: groupOfNames\ncn: t${name}\nowner: ${members[0]}\n${lines}`;
}

function person(team: number, rank: number): string {
  return `dn: ${personDn(team, rank)}
objectClass: inetOrgPerson
uid: u${team}x${rank}
cn: User ${team} ${rank}
sn: User
mail: u${team}x${rank}@example.com
mobile: ${team}0${rank}
title: Grade ${rank % 5}
departmentNumber: t${team}
manager: ${personDn(team, 0)}
userPassword: x
`;
}

/** A unit and a group for each team, and `cn=tall` with everybody. Each team's group also has people of `others` teams. */
export function teamsLdif(teams: number, size: number, others = 0): string {
  const everybody = times(teams, (team) => times(size, (rank) => personDn(team, rank)));
  const guests = (team: number): string[] =>
    times(others, (step) =>
      times(size, (rank) => personDn((team + (step + 1) * (rank * 7 + 1)) % teams, rank)),
    ).flat();
  return [
    `dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n`,
    unit('people', SUFFIX),
    unit('groups', SUFFIX),
    ...times(teams, (team) => [
      unit(`t${team}`, PEOPLE),
      ...times(size, (rank) => person(team, rank)),
    ]).flat(),
    ...everybody.map((members, team) => group(team, [...members, ...guests(team)])),
    group('all', everybody.flat()),
  ].join('\n');
}

export function teamsConfig(rules: readonly string[]): string {
  const database = `database mdb\nsuffix "${SUFFIX}"\nrootdn "cn=admin,${SUFFIX}"\ndirectory /tmp\n`;
  return `${SCHEMA_LINES}${database}${rules.join('\n')}\n`;
}

export const byTeam = (team: number | string): string => `by group="${groupDn(team)}"`;

const PASSWORDS = 'access to attrs=userPassword by self write by anonymous auth by * none';
const EXPECTATIONS = `expectations:
  - { name: Hashes are private, who: nobody, except: self, can: read, attribute: userPassword, of: everything }
  - { name: Mail is not public, who: anonymous, cannot: read, attribute: [mail, member], of: everything }
  - { name: A team reads mail, who: { group: '${groupDn(1)}' }, can: read, attribute: mail, of: { subtree: '${unitDn(1)}' } }
  - { name: People write their own, who: users, can: write, attribute: [mobile, member], of: everything }
`;

/** The edit turns each `LEVEL` from read into write. */
function site(rules: readonly string[], ldif: string): GrowingSite {
  const text = teamsConfig([PASSWORDS, ...rules]);
  const [before, after] = [text.replaceAll('LEVEL', 'read'), text.replaceAll('LEVEL', 'write')];
  return { before, after, ldif, expectations: EXPECTATIONS };
}

const ofMembers = (rule: string) => (members: number) => site([rule], teamsLdif(2, members / 2));

export const SITES_BY_MEMBERS = {
  'self before the group': ofMembers(`access to * by self write ${byTeam('all')} LEVEL`),
  'self after the group': ofMembers(`access to * ${byTeam('all')} LEVEL by self write`),
  'a change for self': ofMembers(`access to * by self LEVEL ${byTeam('all')} read`),
  'dnattr and a set': ofMembers(
    `access to * by self write by dnattr=member LEVEL by set="[${groupDn('all')}]/member* & user" LEVEL`,
  ),
};

const TEAM_SIZE = 10;
const LAST = 'access to * by self write by users read';
const ofRules = (rule: (team: number) => string) => (teams: number) =>
  site([...times(teams, rule), LAST], teamsLdif(teams, TEAM_SIZE));

export const SITES_BY_RULES = {
  'a subtree each': ofRules(
    (team) => `access to dn.subtree="${unitDn(team)}" ${byTeam(team)} LEVEL by users read`,
  ),
  'a subtree each, one edited': ofRules(
    (team) =>
      `access to dn.subtree="${unitDn(team)}" by self write ${byTeam(team)} ${team === 1 ? 'LEVEL' : 'write'} ${byTeam('all')} read`,
  ),
  'the members of each group': ofRules(
    (team) => `access to dn.base="${groupDn(team)}" attrs=member ${byTeam(team)} LEVEL by users read`,
  ),
  'a filter each': ofRules(
    (team) => `access to filter=(departmentNumber=t${team}) attrs=mail ${byTeam(team)} LEVEL by * break`,
  ),
  'a pattern each': ofRules(
    (team) => `access to dn.regex="^uid=[^,]+,${unitDn(team)}$" ${byTeam(team)} LEVEL by * break`,
  ),
  'a value each, one edited': ofRules(
    (team) =>
      `access to attrs=departmentNumber val=t${team} ${byTeam(team)} ${team === 1 ? 'LEVEL' : 'write'} by users read`,
  ),
  'rules that break': ofRules((team) => `access to dn.subtree="${PEOPLE}" ${byTeam(team)} LEVEL by * break`),
  'clauses of one rule': (teams: number): GrowingSite =>
    site(
      ['access to * by self write', ...times(teams, (team) => `  ${byTeam(team)} LEVEL`), '  by users read'],
      teamsLdif(teams, TEAM_SIZE, 2),
    ),
};

const REVIEWED_TEAMS = 2000;
const REVIEWED_RULES = 100;
const MORE_ATTRIBUTES = [
  'mail',
  'mobile',
  'title',
  'departmentNumber',
  'manager',
  'description',
  'roomNumber',
  'street',
  'l',
  'pager',
];

/** 50,000 entries with 2,000 groups, each person in four. Twenty departments of 100 teams are groups too. */
export function reviewedLdif(): string {
  const size = 23;
  const departments = times(20, (number) =>
    group(
      `d${number}`,
      times(REVIEWED_TEAMS, (team) => personDn(team, (number + team) % size)).concat(
        times(REVIEWED_TEAMS, (team) => personDn(team, (number * team) % size)),
      ),
    ),
  );
  return [teamsLdif(REVIEWED_TEAMS, size, 2), ...departments].join('\n');
}

function withRules(first: readonly string[], rule: (number: number) => string): string {
  const last = [
    `access to dn.one="${GROUPS}" attrs=member by dnattr=owner write by dnattr=member selfwrite by users read`,
    'access to attrs=mobile by self write by dnattr=manager read by users ssf=128 read',
    `access to dn.regex="^uid=[^,]+,ou=([^,]+),${PEOPLE}$" attrs=title by group.expand="cn=$1,${GROUPS}" write by users read`,
    `access to * ${byTeam('all')} read by anonymous auth`,
  ];
  const head = [`access to * ${byTeam(0)} write by * break`, PASSWORDS, ...first];
  return teamsConfig([...head, ...times(REVIEWED_RULES - head.length - last.length, rule), ...last]);
}

/** Each has 100 rules for `reviewedLdif`. */
export const REVIEWED_CONFIGS = {
  'rules for subtrees and filters': withRules([], (team) =>
    team % 2 === 0
      ? `access to dn.subtree="${unitDn(team + 1)}" ${byTeam(team + 1)} write by * break`
      : `access to filter=(departmentNumber=t${team}) attrs=mail by self write ${byTeam(team)} read by users search`,
  ),
  'rules for teams and a help desk': teamsConfig([
    `access to * ${byTeam(0)} write by * break`,
    `access to dn.subtree="${PEOPLE}" attrs=userPassword ${byTeam(1)} =xw by * break`,
    PASSWORDS,
    ...times(
      REVIEWED_RULES - 5,
      (team) =>
        `access to dn.subtree="${unitDn(team + 2)}" attrs=mail,mobile ${byTeam(team + 2)} write by * break`,
    ),
    `access to dn.one="${GROUPS}" attrs=member by dnattr=owner write by users read`,
    'access to * by self write by users read by anonymous auth',
  ]),
  'rules for large groups that overlap': withRules(
    [
      `access to attrs=sn,cn ${times(20, (number) => `${byTeam(`d${number}`)} ${number % 2 === 0 ? 'write' : 'read'}`).join(' ')} by * break`,
    ],
    (number) =>
      `access to dn.subtree="${number < 20 ? PEOPLE : unitDn(number)}" attrs=${MORE_ATTRIBUTES[number % MORE_ATTRIBUTES.length]} ${byTeam(`d${number % 20}`)} write by * break`,
  ),
};
