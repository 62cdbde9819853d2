// The company of company.ts with password policies, and the parts of which a random stack of overlays is made.
import { formatTime } from '@/lib/ldap/matching/time';
import type { Random } from '../../random';
import { RELEASE } from '../../slapd';
import { COMPANY, type Directory, OTHER_SUFFIX, SUFFIX, group, person } from '../company';

export const POLICIES = [`cn=first,${SUFFIX}`, `cn=second,${SUFFIX}`, `cn=third,${OTHER_SUFFIX}`];
export const PASSWORDS = ['secret', 'Another-one-1', 'Yet-another-22', 'x'];
const HOUR = 3_600_000;

/** An overlay's lines for a database, and the module that brings it. */
export interface OverlaySample {
  readonly module: string;
  readonly lines: (random: Random, suffix: string) => readonly (string | false)[];
  /** How often a database has it. */
  readonly chance: number;
  readonly mayBeGlobal?: boolean;
}

function policy(random: Random, dn: string): Directory[string] {
  const yesOrNo = ['TRUE', 'TRUE', 'FALSE'];
  const choices = {
    pwdLockout: yesOrNo,
    pwdMaxFailure: [1, 2, 3],
    pwdMaxRecordedFailure: [1, 4],
    pwdLockoutDuration: [0, 3600, 86_400],
    pwdFailureCountInterval: [3600, 86_400],
    pwdMaxAge: [3600, 86_400, 864_000],
    pwdMinAge: [3600, 86_400],
    pwdGraceAuthNLimit: [1, 3],
    pwdInHistory: [0, 1, 2],
    pwdCheckQuality: [1, 2],
    pwdMinLength: [2, 8],
    pwdMustChange: yesOrNo,
    pwdAllowUserChange: yesOrNo,
    pwdSafeModify: ['TRUE', 'FALSE'],
    ...(RELEASE !== '2.4' && { pwdMaxLength: [13], pwdMaxIdle: [86_400], pwdGraceExpiry: [3600] }),
    // A delay crashes 2.5.
    ...(RELEASE === '2.6' && random.chance(0.3) && { pwdMinDelay: [3600], pwdMaxDelay: [7200] }),
  };
  const chosen = Object.entries(choices).filter(() => random.chance(0.5));
  return {
    objectClass: ['device', 'pwdPolicy'],
    cn: dn.slice('cn='.length, dn.indexOf(',')),
    pwdAttribute: 'userPassword',
    ...Object.fromEntries(
      chosen.map(([name, values]) => [name, String(random.pick<string | number>(values))]),
    ),
  };
}

/** Hours away from every duration of a policy, so that no answer depends on how long the test takes. */
export function someTime(random: Random): string {
  return formatTime(Date.now() + random.pick([-500, -48, -12, -3, 5]) * HOUR);
}

function accountState(random: Random): Directory[string] {
  const choices: [name: string, chance: number, value: string][] = [
    ['pwdChangedTime', 0.6, someTime(random)],
    ['pwdAccountLockedTime', 0.15, random.pick([someTime(random), someTime(random), '000001010000Z'])],
    ['pwdFailureTime', 0.2, someTime(random)],
    ['pwdGraceUseTime', 0.1, someTime(random)],
    ['pwdReset', 0.15, random.pick(['TRUE', 'TRUE', 'FALSE'])],
    ['pwdPolicySubentry', 0.3, random.pick([...POLICIES, `cn=missing,${SUFFIX}`])],
  ];
  if (RELEASE !== '2.4')
    for (const name of ['pwdStartTime', 'pwdEndTime', 'pwdLastSuccess'])
      choices.push([name, 0.08, someTime(random)]);
  return Object.fromEntries(
    choices.flatMap(([name, chance, value]) => (random.chance(chance) ? [[name, value]] : [])),
  );
}

export function randomDirectory(random: Random): Directory {
  const accounts = Object.entries(COMPANY).map(([dn, attributes]): [string, Directory[string]] => [
    dn,
    attributes.userPassword ? { ...attributes, ...accountState(random) } : attributes,
  ]);
  return {
    ...Object.fromEntries(accounts),
    ...Object.fromEntries(POLICIES.map((dn) => [dn, policy(random, dn)])),
    // refint garbles a DN that is stored with spaces between its RDNs, as only slapadd can store it.
    [group('staff')]: {
      ...COMPANY[group('staff')],
      member: [COMPANY[group('staff')]?.member ?? []].flat().map((dn) => dn.replace(', ', ',')),
    },
    [person('weighty')]: {
      objectClass: 'inetOrgPerson',
      cn: 'w',
      sn: 'w',
      businessCategory: ['{2}b', '{1}z', '{2}A', '{0x10}c'],
      x121Address: ['10', '9', '011'],
    },
  };
}
