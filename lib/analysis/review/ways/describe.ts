// A way in words: its sentence, its graph and its steps.
import { countOf } from '@/lib/base/plural';
import { capitalized, listed } from '@/lib/base/sentence';
import type { AccessClause } from '@/lib/config/grammars/access/types';
import { type NormalDn, ROOT_DN, leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { formatFilter } from '@/lib/ldap/filter/filter';
import { type Change, attributesOfChange } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import { describePredicate } from '@/lib/simulator/access/describe';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { tryNormalizeDn } from '@/lib/simulator/identity/map';
import { quoteLine } from '../../impact/comparison';
import type { QuotedLine } from '../../impact/markup';
import type { Aim } from './search/aims';
import type { FoundGain } from './search/gains';
import { requestOn } from './trusts/holders';
import type { TrustIndex } from './trusts/trust-index';
import { conditionOf, isOwnEntry } from './trusts/trusts';
import type { FoundWay, Link } from './search/search';
import { type Actor, type Step, effectiveDn } from './search/steps';
import type { Acting, Way, WayStep } from './types';

/** A verb in its plain form, and the rest. */
type Action = readonly [verb: string, object: string];

export const RISKS: readonly Way['risk'][] = ['high', 'medium', 'low'];

/** As a position in `RISKS`. To be a rootdn is always of high risk. */
export function riskOf({ clause, gravity }: FoundGain): number {
  return clause ? Math.floor(gravity / 100) : 0;
}

export function fullName({ server }: TrustIndex, dn: NormalDn): string {
  return server.dataset.get(dn)?.dn ?? dn;
}

export function shortName(index: TrustIndex, dn: NormalDn): string {
  return dn === ROOT_DN ? 'anonymous' : leadingRdn(fullName(index, dn));
}

export function lineOf({ server }: TrustIndex, clause: AccessClause | undefined): QuotedLine | undefined {
  return clause && quoteLine(server.config, clause.span);
}

/** The group of which all these identities are members, among those that a clause names. */
function commonGroup(
  index: TrustIndex,
  identities: readonly number[],
  clause: AccessClause | undefined,
): { dn: NormalDn; members: number } | undefined {
  const permission = index.permissionOf(clause);
  for (const trust of permission?.trusts ?? []) {
    const condition = conditionOf(trust);
    if (condition?.kind !== 'group' || typeof condition.dn !== 'string') continue;
    const holders = index.holders.of(trust);
    const members = identities.reduce((count, identity) => count + Number(holders.has(identity)), 0);
    if (members > 1) return { dn: condition.dn, members };
  }
  return undefined;
}

/** Such as "4 members of cn=helpdesk". `clause` is the one that lets them write. */
export function whoIs(
  index: TrustIndex,
  identities: readonly number[],
  clause: AccessClause | undefined,
): string {
  const names = identities.slice(0, 3).map((identity) => shortName(index, index.population.dnOf(identity)));
  const group = commonGroup(index, identities, clause);
  if (group) {
    const others = identities.length - group.members;
    const more = others > 0 ? ` and ${countOf(others, 'other identity', 'other identities')}` : '';
    return `${countOf(group.members, 'member')} of ${shortName(index, group.dn)}${more}`;
  }
  if (identities.length <= 2) return listed(names);
  return identities.includes(0)
    ? `anonymous and ${countOf(identities.length - 1, 'other identity', 'other identities')}`
    : countOf(identities.length, 'identity', 'identities');
}

/** What one is who meets the aim, such as "a member of cn=admins". Undefined where its DN says it all. */
function standingOf(
  index: TrustIndex,
  aim: Aim | undefined,
  gain: FoundGain | undefined,
): string | undefined {
  if (!aim) return undefined;
  const {
    trust,
    leaves,
    targets: [position],
  } = aim;
  if (trust.kind === 'rootdn') return 'the rootdn';
  const target =
    position === undefined ? undefined : (gain?.probe.entry ?? index.population.entryAt(position));
  const name = target ? leadingRdn(target.dn) : '';
  if (trust.kind === 'filter')
    return `${name} ${leaves ? 'outside' : 'within'} ${formatFilter(trust.filter)}`;
  const { condition, expand } = trust.compiled;
  const expanded = target && expand?.(requestOn(index.server, target));
  const text = typeof expanded === 'string' ? expanded : undefined;
  const not = leaves ? 'not ' : '';
  if (condition.kind === 'group')
    return `${not}a member of ${shortName(index, (text ?? condition.dn) as NormalDn)}`;
  if (condition.kind === 'dnattr') return `${not}the ${condition.attribute.name} of ${name}`;
  if (isOwnEntry(condition)) return leaves ? `not ${name}` : 'an ordinary account';
  if (condition.kind === 'network' || (condition.kind === 'dn' && condition.scope === 'base' && !leaves))
    return undefined;
  return not + describePredicate(condition, text);
}

function actionOf(index: TrustIndex, { change, actor }: Step, beneficiary?: Actor): Action {
  const dn = tryNormalizeDn(index.server, change.dn);
  const isOwn = dn === actor.dn && actor.actingAs === undefined;
  const name = leadingRdn(change.dn);
  if (change.kind === 'add') return ['add', `${change.dn}${contentsOf(change)}`];
  if (change.kind === 'delete') return ['delete', name];
  if (change.kind === 'modrdn')
    return [
      'rename',
      `${isOwn ? 'their own entry' : name} to ${change.newRdn}${change.newSuperior ? `,${change.newSuperior}` : ''}`,
    ];
  const changed = change.modifications.filter(
    ({ attribute }, _, all) => attribute !== 'objectClass' || all.length === 1,
  );
  const [{ attribute = '', operation = 'add', values = [] } = {}] = changed;
  if (attribute === 'userPassword')
    return isOwn ? ['change', 'their own password'] : ['set', `the password of ${name}`];
  const isAboutMember =
    beneficiary &&
    /member$/i.test(attribute) &&
    tryNormalizeDn(index.server, String(values[0])) === effectiveDn(beneficiary);
  if (isAboutMember && effectiveDn(beneficiary) === effectiveDn(actor))
    return [operation === 'delete' ? 'leave' : 'join', name];
  const attributes = listed([...new Set(changed.map((each) => each.attribute))]);
  return [
    operation === 'delete' ? 'remove' : 'write',
    isOwn ? `their own ${attributes}` : `${attributes} of ${name}`,
  ];
}

/** Of a new account, what matters besides its name. */
function contentsOf({ attributes }: Extract<Change, { kind: 'add' }>): string {
  const has = (name: string): boolean => attributes.some(({ attribute }) => attribute === name);
  if (!has('userPassword')) return '';
  return has('authzTo') ? ' with a password and an authzTo' : ' with a password';
}

/** Who or what the actor is after a link, for the graph. */
function outcomeOf(index: TrustIndex, { method, actor, aim, gain }: Link): string {
  const standing = standingOf(index, aim, gain);
  const name = shortName(index, effectiveDn(actor));
  if (method === 'write') return standing ?? name;
  return standing ? `${name}, ${standing}` : name;
}

function clauseOfLink(index: TrustIndex, link: Link): string {
  const { method, actor, aim, gain, steps } = link;
  const actions = steps.map((step) => actionOf(index, step, actor));
  const done = listed(actions.map((action) => action.join(' ')));
  const standing = standingOf(index, aim, gain);
  const aside = standing ? ` (${standing})` : '';
  const name = shortName(index, effectiveDn(actor));
  if (actor.actingAs !== undefined && method !== 'write') return `${done}, act as ${name}${aside}`;
  if (method === 'mapping') return `${done}, log in by SASL as ${name}${aside}`;
  if (method !== 'write') return done + aside;
  const isPlain =
    !standing || actions.some(([verb, object]) => /^(join|leave)$/.test(verb) && standing.endsWith(object));
  return isPlain ? done : `${done} to ${aim?.trust.kind === 'filter' ? 'put' : 'be'} ${standing}`;
}

function gainInWords({ probe: { entry, attribute }, level, clause }: FoundGain): string {
  const name = leadingRdn(entry.dn);
  if (!clause) return entry.unknownContents ? `do anything in ${name}` : 'do anything in its database';
  if (attribute.name === 'children')
    return `${level === 'write' ? 'add and delete' : level} entries below ${name}`;
  const verb = level === 'add' ? 'add to' : level === 'delete' ? 'delete from' : level;
  return attribute.name === 'entry' ? `${level} the entry ${name}` : `${verb} ${attribute.name} of ${name}`;
}

function actingOf(index: TrustIndex, actor: Actor, connection: SimulatedConnection): Acting {
  return {
    as: fullName(index, actor.dn),
    ...(actor.actingAs !== undefined && { actingAs: fullName(index, actor.actingAs) }),
    ...(actor.login === 'sasl' && { saslName: actor.secret }),
    ...(Object.keys(connection).length > 0 && { connection }),
  };
}

/** The clause that allows a step. Of an add, that is the one on the new entry. */
export function clauseOf({ checks }: Step): AccessClause | undefined {
  return checks.at(-1)?.clause;
}

function ldifOf({ madeUp }: TrustIndex, change: Change): string {
  const secrets = attributesOfChange(change).flatMap(({ values }) =>
    values.flatMap((value) => madeUp.secretOf(value) ?? []),
  );
  return (
    secrets.map((secret) => `# The password is ${secret}\n`).join('') + formatChange(change, { fold: false })
  );
}

/** `identities` are all who have the way. */
export function describeWay(
  index: TrustIndex,
  found: FoundWay,
  identities: readonly number[],
): Omit<Way, 'id'> {
  const { start, links, steps, gain } = found;
  const firstStep = links[0]?.steps[0];
  const firstClause = firstStep && clauseOf(firstStep);
  const who = whoIs(index, identities, firstClause);
  const group = commonGroup(index, identities, firstClause);
  const lead =
    firstStep?.actor.actingAs === undefined
      ? ''
      : `act as ${shortName(index, firstStep.actor.actingAs)} and `;
  const moves = links.map((link) => clauseOfLink(index, link)).join(', then ');
  const subject = identities.length > 2 || identities[0] === 0 ? capitalized(who) : who;
  const stepOf = (step: Step): WayStep => {
    const [verb, object] = actionOf(index, step, links.find((link) => link.steps.includes(step))?.actor);
    return {
      ...actingOf(index, step.actor, step.connection),
      ldif: ldifOf(index, step.change),
      action: `${verb}s ${object}`,
      line: lineOf(index, clauseOf(step)),
    };
  };
  return {
    sentence: `${subject} can ${lead}${moves}, and so ${gainInWords(gain)}${gain.isOneOfMany && gain.clause ? ', among other things' : ''}.`,
    risk: RISKS[riskOf(gain)] ?? 'low',
    from: index.population.nameOf(start),
    identities: [
      ...identities.filter((identity) => identity === start),
      ...identities.filter((identity) => identity !== start),
    ].map((each) => index.population.nameOf(each)),
    ...(group?.members === identities.length && { group: fullName(index, group.dn) }),
    steps: steps.map(stepOf),
    gains: {
      ...actingOf(index, gain.actor, gain.connection),
      entry: gain.probe.entry.dn,
      attribute: gain.probe.attribute.name,
      level: gain.level,
      line: lineOf(index, gain.clause),
    },
    graph: {
      nodes: [who, ...links.map((link) => outcomeOf(index, link)), gainInWords(gain)],
      arrows: [
        ...links.map((link) => listed(link.steps.map((step) => actionOf(index, step, link.actor).join(' ')))),
        'may',
      ],
    },
  };
}
