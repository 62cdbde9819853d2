// Sites with sound rules, in which a chain of flaws leads one person to a prize.
import { userInfo } from 'node:os';
import type { Random } from '../random';
import { type Directory, GROUPS, PASSWORD, PEOPLE, ROOT, SUFFIX, group, person } from '../simulator/company';

const STAFF = `ou=staff,${SUFFIX}`;
export const PRIZE = `ou=prize,${SUFFIX}`;
export const PRIZE_ATTRIBUTE = 'telephoneNumber';
/** The chain starts here. */
export const STARTER = person('starter');

/** One flaw: rules that let `who` come to match `next`. */
interface Flaw {
  readonly rules: readonly string[];
  readonly next: string;
  readonly entries?: Directory;
  readonly global?: string;
  /** Narrows the rule that gives the prize. */
  readonly prizeFilter?: string;
}

interface FlawKind {
  readonly make: (who: string, at: number) => Flaw;
  readonly steps?: number;
  /** It leads to the prize alone, so it ends a chain. */
  readonly isLast?: boolean;
  /** It needs the starter's own login. */
  readonly isFirst?: boolean;
  readonly needsMemberOf?: boolean;
}

const unit = (dn: string, more: Directory[string] = {}): Directory => ({
  [dn]: { objectClass: 'organizationalUnit', ou: dn.slice('ou='.length, dn.indexOf(',')), ...more },
});

function account(uid: string, parent: string, more: Directory[string] = {}): Directory {
  return {
    [`uid=${uid},${parent}`]: {
      objectClass: 'inetOrgPerson',
      uid,
      cn: uid,
      sn: uid,
      userPassword: PASSWORD,
      ...more,
    },
  };
}

const names = (cn: string, member: string[], more: Directory[string] = {}): Directory => ({
  [group(cn)]: { objectClass: 'groupOfNames', cn, member, ...more },
});
const staff = (uid: string): string => `uid=${uid},${STAFF}`;
const allow = (target: string, who: string, access = 'write'): string =>
  `access to ${target} by ${who} ${access} by * break`;
const memberOf = (cn: string): string => `group="${group(cn)}"`;
const KEEPER = staff('keeper');
/** Every kind of account may hold these. */
const OWN_ATTRIBUTES = ['l', 'ou', 'description'];

function dynamicGroup(cn: string, filter: string): Pick<Flaw, 'entries' | 'next'> {
  return {
    entries: {
      [group(cn)]: { objectClass: 'groupOfURLs', cn, memberURL: `ldap:///${SUFFIX}??sub?${filter}` },
    },
    next: `group/groupOfURLs/memberURL="${group(cn)}"`,
  };
}

function victimIn(at: number, rule: (dn: string) => string, global?: string): Flaw {
  const entries = { ...account(`victim${at}`, STAFF), ...names(`victims${at}`, [staff(`victim${at}`)]) };
  return { rules: [rule(staff(`victim${at}`))], entries, next: memberOf(`victims${at}`), global };
}

function addingBelow(
  who: string,
  at: number,
  next: (parent: string) => string,
  entries: Directory = {},
): Flaw {
  const parent = `ou=open${at},${SUFFIX}`;
  return {
    rules: [allow(`dn.subtree="${parent}" attrs=entry,children`, who)],
    entries: { ...unit(parent), ...entries },
    next: next(parent),
  };
}

function joining(who: string, cn: string, next: string, entries: Directory = {}, access = 'write'): Flaw {
  return {
    rules: [allow(`dn.base="${group(cn)}" attrs=member`, who, access)],
    entries: { ...names(cn, [KEEPER]), ...entries },
    next,
  };
}

export const FLAWS: Readonly<Record<string, FlawKind>> = {
  "a member's password": {
    make: (who, at) => victimIn(at, (dn) => allow(`dn.base="${dn}" attrs=userPassword`, who, '=xw')),
  },
  "a named account's password": {
    make: (who, at) => ({
      ...victimIn(at, (dn) => allow(`dn.base="${dn}" attrs=userPassword`, who)),
      next: `dn.exact="${staff(`victim${at}`)}"`,
    }),
  },
  'a replaced account': {
    steps: 2,
    make: (who, at) =>
      addingBelow(
        who,
        at,
        (parent) => `dn.exact="uid=old,${parent}"`,
        account('old', `ou=open${at},${SUFFIX}`),
      ),
  },
  'a group': { make: (who, at) => joining(who, `open${at}`, memberOf(`open${at}`)) },
  'a group by selfwrite': {
    make: (who, at) => joining(who, `open${at}`, memberOf(`open${at}`), {}, 'selfwrite'),
  },
  'a group by adding only': {
    make: (who, at) => joining(who, `open${at}`, memberOf(`open${at}`), {}, 'add'),
  },
  'a group of unique names': {
    make: (who, at) => ({
      rules: [allow(`dn.base="${group(`open${at}`)}" attrs=uniqueMember`, who)],
      entries: {
        [group(`open${at}`)]: { objectClass: 'groupOfUniqueNames', cn: `open${at}`, uniqueMember: KEEPER },
      },
      next: `group/groupOfUniqueNames/uniqueMember="${group(`open${at}`)}"`,
    }),
  },
  'a nested group': {
    make: (who, at) =>
      joining(who, `inner${at}`, `set="[${group(`outer${at}`)}]/member* & user"`, {
        ...names(`middle${at}`, [group(`inner${at}`)]),
        ...names(`outer${at}`, [group(`middle${at}`)]),
      }),
  },
  'memberOf in a set': {
    needsMemberOf: true,
    make: (who, at) => joining(who, `open${at}`, `set="user/memberOf & [${group(`open${at}`)}]"`),
  },
  'memberOf in a dynamic group': {
    needsMemberOf: true,
    make: (who, at) => {
      const { next, entries } = dynamicGroup(`dynamic${at}`, `(memberOf=${group(`open${at}`)})`);
      return joining(who, `open${at}`, next, entries);
    },
  },
  "a dynamic group's filter": {
    make: (who, at) => ({
      rules: [allow(`attrs=${OWN_ATTRIBUTES[at]}`, who)],
      ...dynamicGroup(
        `dynamic${at}`,
        `(&(userPassword=*)(|(${OWN_ATTRIBUTES[at]}=inner*circle)(title=never)))`,
      ),
    }),
  },
  "a dynamic group's URL": {
    make: (who, at) => ({
      rules: [allow(`dn.base="${group(`dynamic${at}`)}" attrs=memberURL`, who)],
      ...dynamicGroup(`dynamic${at}`, '(title=never)'),
    }),
  },
  'an attribute in a set': {
    make: (who, at) => ({
      rules: [allow(`attrs=${OWN_ATTRIBUTES[at]}`, who)],
      next: `set="user/${OWN_ATTRIBUTES[at]} & [chosen]"`,
    }),
  },
  'a joined text in a set': {
    make: (who, at) => ({
      rules: [allow(`attrs=${OWN_ATTRIBUTES[at]}`, who)],
      next: `set="([team-] + user/${OWN_ATTRIBUTES[at]}) & [team-red]"`,
    }),
  },
  'a free DN': { make: (who, at) => addingBelow(who, at, (parent) => `dn.exact="cn=job,${parent}"`) },
  'entries yet to be added': {
    make: (who, at) => {
      const parent = `ou=open${at},${SUFFIX}`;
      const rules = [
        allow(`dn.base="${parent}" attrs=children`, 'users'),
        allow(`dn.children="${parent}" attrs=entry`, who),
      ];
      return { ...addingBelow(who, at, () => `dn.children="${parent}"`), rules };
    },
  },
  'a trusted branch': { make: (who, at) => addingBelow(who, at, (parent) => `dn.children="${parent}"`) },
  'a trusted pattern': {
    make: (who, at) => addingBelow(who, at, (parent) => `dn.regex="^uid=adm-[a-z]+,${parent}$"`),
  },
  'a pattern without an end': { make: (who, at) => addingBelow(who, at, () => `dn.regex="^cn=boss${at},"`) },
  'a missing group': { make: (who, at) => addingBelow(who, at, (parent) => `group="cn=gone,${parent}"`) },
  'a missing member': {
    make: (who, at) =>
      addingBelow(
        who,
        at,
        () => memberOf(`stale${at}`),
        names(`stale${at}`, [`uid=left,ou=open${at},${SUFFIX}`]),
      ),
  },
  'a rename into a branch': {
    isFirst: true,
    make: (who, at) => ({
      rules: [allow('attrs=children', who), allow('attrs=entry', 'self')],
      entries: unit(`ou=inner${at},${SUFFIX}`),
      next: `dn.onelevel="ou=inner${at},${SUFFIX}"`,
    }),
  },
  authzTo: {
    isFirst: true,
    isLast: true,
    make: (who, at) => victimIn(at, () => allow('attrs=authzTo', who), 'authz-policy to'),
  },
  authzFrom: {
    isFirst: true,
    make: (who, at) =>
      victimIn(at, (dn) => allow(`dn.base="${dn}" attrs=authzFrom`, who), 'authz-policy from'),
  },
  'a mapped login': {
    isFirst: true,
    isLast: true,
    steps: 2,
    make: (who, at) => ({
      rules: [allow('attrs=employeeNumber', who)],
      entries: victimIn(at, String).entries,
      next: memberOf(`victims${at}`),
      global: `authz-regexp "^gidNumber=[0-9]+[+]uidNumber=([0-9]+),cn=peercred,cn=external,cn=auth$" "ldap:///${SUFFIX}??sub?(employeeNumber=$1)"`,
    }),
  },
  'nested memberOf in a set': {
    needsMemberOf: true,
    make: (who, at) =>
      joining(
        who,
        `inner${at}`,
        `set="user/memberOf* & [${group(`outer${at}`)}]"`,
        names(`outer${at}`, [group(`inner${at}`)]),
      ),
  },
  'a Unix group in a set': {
    isFirst: true,
    make: (who, at) => ({
      rules: [allow('attrs=memberUid', who)],
      entries: { [group(`unix${at}`)]: { objectClass: 'posixGroup', cn: `unix${at}`, gidNumber: '7' } },
      next: `set="[${group(`unix${at}`)}]/memberUid & user/uid"`,
    }),
  },
  'a search in a set': {
    make: (who, at) => ({
      rules: [allow(`attrs=${OWN_ATTRIBUTES[at]}`, who)],
      next: `set="[ldap:///${SUFFIX}??sub?(${OWN_ATTRIBUTES[at]}=chosen)]/entryDN & user"`,
    }),
  },
  'a group by its owner': {
    steps: 2,
    make: (who, at) => {
      const flaw = joining('dnattr=owner', `owned${at}`, memberOf(`owned${at}`));
      return { ...flaw, rules: [allow(`dn.base="${group(`owned${at}`)}" attrs=owner`, who), ...flaw.rules] };
    },
  },
  'a password by its manager': {
    steps: 2,
    make: (who, at) => {
      const flaw = victimIn(at, (dn) => allow(`dn.base="${dn}" attrs=userPassword`, 'dnattr=manager'));
      return { ...flaw, rules: [allow(`dn.onelevel="${STAFF}" attrs=manager`, who), ...flaw.rules] };
    },
  },
  'a renamed group': {
    isFirst: true,
    make: (who, at) => ({
      rules: [
        allow(`dn.base="${GROUPS}" attrs=children`, who),
        allow(`dn.base="${group(`club${at}`)}" attrs=entry`, who),
      ],
      entries: names(`club${at}`, [STARTER]),
      next: memberOf(`gone${at}`),
    }),
  },
  'a group in authzFrom': {
    isFirst: true,
    make: (who, at) => {
      const entries = account(`victim${at}`, STAFF, { authzFrom: `group:${group(`deputies${at}`)}` });
      const flaw = joining(who, `deputies${at}`, `dn.exact="${staff(`victim${at}`)}"`, entries);
      return { ...flaw, global: 'authz-policy from' };
    },
  },
  'a search in authzFrom': {
    isFirst: true,
    make: (who, at) => ({
      rules: [allow('attrs=initials', who)],
      entries: account(`victim${at}`, STAFF, { authzFrom: `ldap:///${PEOPLE}??one?(initials=vip)` }),
      next: `dn.exact="${staff(`victim${at}`)}"`,
      global: 'authz-policy from',
    }),
  },
  'a new account with an authzTo': {
    isFirst: true,
    isLast: true,
    make: (who, at) => ({ ...addingBelow(who, at, () => `dn.exact="${ROOT}"`), global: 'authz-policy any' }),
  },
  'a set that denies': {
    isFirst: true,
    isLast: true,
    make: (who) => ({
      rules: [allow('attrs=initials', who)],
      entries: account('starter', PEOPLE, { initials: 'temp' }),
      next: `set="user/initials & [temp]" read by ${who}`,
    }),
  },
  'the rootdn': {
    isLast: true,
    make: (who) => ({
      rules: [
        allow(`dn.base="${SUFFIX}" attrs=children`, who),
        allow(`dn.onelevel="${SUFFIX}" attrs=entry`, who, 'add'),
      ],
      next: `dn.exact="${ROOT}"`,
    }),
  },
  dnattr: {
    isLast: true,
    make: (who) => ({ rules: [allow(`dn.base="${PRIZE}" attrs=seeAlso`, who)], next: 'dnattr=seeAlso' }),
  },
  'a group that the entry names': {
    isLast: true,
    make: (who) =>
      joining(
        who,
        'guards',
        'set="this/seeAlso/member & user"',
        unit(PRIZE, { seeAlso: group('guards'), [PRIZE_ATTRIBUTE]: '1', businessCategory: 'vault' }),
      ),
  },
  'a value that both must have': {
    isLast: true,
    make: (who, at) => ({
      rules: [allow(`attrs=${OWN_ATTRIBUTES[at]}`, who)],
      next: `set="this/businessCategory & user/${OWN_ATTRIBUTES[at]}"`,
    }),
  },
  "a rule's filter": {
    isLast: true,
    make: (who) => ({
      rules: [allow(`dn.base="${PRIZE}" attrs=businessCategory`, who)],
      next: who,
      prizeFilter: 'filter=(!(businessCategory=vault))',
    }),
  },
  'a group named after the entry': {
    isLast: true,
    make: (who) => joining(who, 'prize', `group.expand="cn=$1,${GROUPS}"`),
  },
};

/** Each gives somebody more than others have, and none lets anybody get more. */
const SOUND_RULES = [
  allow(`dn.onelevel="${PEOPLE}" attrs=userPassword`, memberOf('helpdesk'), '=xw'),
  allow(`dn.onelevel="${PEOPLE}" attrs=mobile,displayName`, 'self'),
  allow(`dn.onelevel="${PEOPLE}" attrs=roomNumber,mail`, memberOf('office')),
  allow(`dn.base="${group('chess')}" attrs=member`, 'users', 'selfwrite'),
  allow(`dn.base="${group('choir')}" attrs=member`, 'dnattr=owner'),
  `access to dn.regex="^(.+,)?ou=notes,(uid=[^,]+,${PEOPLE})$" by dn.exact,expand="$2" write by * none`,
  `access to attrs=homePhone by set="this/manager & user" read by ${memberOf('office')} ssf=128 read by * none`,
];

function soundEntries(): Directory {
  const local = { employeeNumber: String(userInfo().uid) };
  return {
    [SUFFIX]: { objectClass: 'domain', dc: 'example' },
    ...[PEOPLE, GROUPS, STAFF].reduce((all, dn) => ({ ...all, ...unit(dn) }), {}),
    ...unit(PRIZE, { [PRIZE_ATTRIBUTE]: '1', businessCategory: 'vault' }),
    ...['keeper', 'agent', 'clerk'].reduce((all, uid) => ({ ...all, ...account(uid, STAFF) }), {}),
    ...account('starter', PEOPLE, local),
    ...account('ann', PEOPLE, { homePhone: '2', manager: staff('clerk') }),
    ...account('bob', PEOPLE),
    ...unit(`ou=notes,${person('ann')}`),
    ...names('starters', [STARTER]),
    ...names('helpdesk', [staff('agent')]),
    ...names('office', [staff('clerk')]),
    ...names('chess', [person('ann')]),
    ...names('choir', [person('bob')], { owner: staff('clerk') }),
  };
}

export interface PlantedSite {
  readonly flaws: readonly string[];
  readonly entries: Directory;
  readonly global: string;
  /** The database's rules and overlays. */
  readonly lines: string;
  /** The same without the rules that are flawed. */
  readonly soundLines: string;
}

/** A chain of at most three steps. It holds `wanted`, if that is given. */
function chainOf(random: Random, wanted?: string): string[] {
  for (;;) {
    const chain = random.times(1, 3, () => random.pick(Object.keys(FLAWS)));
    if (wanted) chain[random.integer(0, chain.length - 1)] = wanted;
    const kinds = chain.flatMap((name) => FLAWS[name] ?? []);
    const steps = kinds.reduce((sum, kind) => sum + (kind.steps ?? 1), 0);
    if (
      steps <= 3 &&
      kinds.every(({ isFirst, isLast }, at) => (!isFirst || at === 0) && (!isLast || at === kinds.length - 1))
    )
      return chain;
  }
}

export function plantedSite(random: Random, wanted?: string): PlantedSite {
  const chain = chainOf(random, wanted);
  const flaws: Flaw[] = [];
  for (const [at, name] of chain.entries()) {
    const made = FLAWS[name]?.make(flaws.at(-1)?.next ?? memberOf('starters'), at);
    if (made) flaws.push(made);
  }
  const last = flaws.at(-1);
  const hasMemberOf = random.chance(0.4) || chain.some((name) => FLAWS[name]?.needsMemberOf);
  const rest = [
    allow(
      `dn.regex="^ou=(prize),${SUFFIX}$" ${last?.prizeFilter ?? ''} attrs=${PRIZE_ATTRIBUTE}`,
      last?.next ?? '*',
    ),
    ...random.some(SOUND_RULES, 2, SOUND_RULES.length),
    'access to attrs=userPassword by self =xw by anonymous auth by * none',
    'access to * by users read by anonymous auth',
    ...(hasMemberOf ? ['overlay memberof'] : []),
    ...(random.chance(0.3) ? ['overlay refint', 'refint_attributes owner manager'] : []),
  ];
  return {
    flaws: chain,
    entries: flaws.reduce((all, { entries }) => ({ ...all, ...entries }), soundEntries()),
    global: ['moduleload memberof', 'moduleload refint', ...flaws.flatMap(({ global }) => global ?? [])].join(
      '\n',
    ),
    lines: [...flaws.flatMap(({ rules }) => rules), ...rest].join('\n'),
    soundLines: rest.join('\n'),
  };
}
