// The edits that may close a way.
import {
  WRITE_PRIVILEGES,
  ALL_PRIVILEGES,
  NEEDS,
  formatPrivileges,
  privilegeLetters,
} from '@/lib/config/grammars/access/privileges';
import type { AccessClause, AccessRule } from '@/lib/config/grammars/access/types';
import type { TextEdit } from '@/lib/config/diagnostic';
import {
  type RuleWords,
  addingFirstRules,
  addingRuleBefore,
  replacingClause,
  ruleWordsOf,
} from '@/lib/config/setting-edits';
import { formatFilter } from '@/lib/ldap/filter/filter';
import { fullName, shortName } from '../describe';
import type { TrustIndex } from '../trusts/trust-index';
import { conditionOf } from '../trusts/trusts';
import type { Link } from '../search/search';
import type { PassedCheck } from '../search/steps';

import { type Protected, inScopeFilter, protectedBy } from './protected-entries';

interface Candidate {
  readonly title: string;
  readonly effect: string;
  /** The rule as it then reads. */
  readonly rule: RuleWords;
  readonly edits: TextEdit[];
}

/** `self` also holds for whoever acts as the entry's owner, and `realself` does not. */
function* realSelf(index: TrustIndex, { steps }: Link, { clause }: PassedCheck): Generator<Candidate> {
  const { config } = index.server;
  const rule = ruleOf(index, clause);
  if (!rule || !clause || steps.every(({ actor }) => actor.actingAs === undefined)) return;
  const at = rule.clauses.indexOf(clause);
  const words = ruleWordsOf(config, rule);
  const changed = (words.clauses[at] ?? []).map((word) => word.replace(/^self$/i, 'realself'));
  if (!changed.includes('realself')) return;
  yield {
    title: 'Change self to realself',
    effect: `The clause on line ${config.locate(clause.span).line} then holds for an entry's owner, and not for those who act as them.`,
    rule: { ...words, clauses: words.clauses.toSpliced(at, 1, changed) },
    edits: replacingClause(config, rule, at, [changed]),
  };
}

function ruleOf(index: TrustIndex, clause: AccessClause | undefined): AccessRule | undefined {
  return index.permissionOf(clause)?.rule?.source;
}

function withoutWriting(
  words: readonly string[],
  { conditions, grant, control, ownValueOnly }: AccessClause,
  more: readonly string[],
  keepsDelete: boolean,
): string[] {
  const kept = grant.adds & ((~WRITE_PRIVILEGES & ~NEEDS.manage) | (keepsDelete ? NEEDS.delete : 0));
  const isAbsolute = (grant.adds | grant.removes) === ALL_PRIVILEGES;
  const access = isAbsolute ? formatPrivileges(kept) : `+${privilegeLetters(kept) || '0'}`;
  const who = words.slice(0, conditions.length).filter((word) => word !== '*' || more.length === 0);
  return [...who, ...more, (ownValueOnly ? 'self' : '') + access, ...(control === 'stop' ? [] : [control])];
}

function narrowedTarget(
  index: TrustIndex,
  rule: AccessRule,
  words: readonly string[],
  name: string,
  { dn, filter }: Protected,
): string[] {
  const usesCaptures = ruleWordsOf(index.server.config, rule)
    .clauses.flat()
    .some((word) => /\$[\d{]/.test(word));
  const isByDn = dn !== undefined && !usesCaptures;
  const filters = [
    rule.target.filter?.filter,
    filter,
    dn === undefined || isByDn ? undefined : inScopeFilter(dn, 'base'),
  ].filter((each) => !!each);
  const [only] = filters;
  return [
    ...(isByDn ? [`dn.base=${fullName(index, dn)}`] : words.filter((word) => /^dn\b/i.test(word))),
    ...(only ? [`filter=${formatFilter(filters.length > 1 ? { kind: 'and', filters } : only)}`] : []),
    `attrs=${name}`,
    ...words.filter((word) => !/^(?:\*$|dn\b|filter=|attrs?=)/i.test(word)),
  ];
}

/** Lets those whom a clause names go on changing their own password, unless an earlier clause sees to that. */
function ownPasswordClause({ clauses }: AccessRule, at: number, words: readonly string[]): string[][] {
  const conditions = clauses[at]?.conditions ?? [];
  const isSettled = clauses
    .slice(0, at + 1)
    .some((clause) => clause.conditions.some(({ kind }) => kind === 'self'));
  if (isSettled || conditions.some(({ kind }) => kind === 'dnattr' || kind === 'anonymous')) return [];
  // A clause takes one condition on the DN, and another on the DN that logged in.
  const namesDn = conditions.some(({ kind }) => kind === 'dn' || kind === 'dn-regex');
  return [[namesDn ? 'realself' : 'self', ...words.filter((word) => !/^(\*|users)$/i.test(word))]];
}

/** Takes one clause's right to write away, on one attribute of some entries. */
function* withdrawals(
  index: TrustIndex,
  link: Link,
  check: PassedCheck,
  keepsDelete = false,
): Generator<Candidate> {
  const { config } = index.server;
  const {
    clause,
    attribute: { name },
  } = check;
  const rule = ruleOf(index, clause);
  if (!clause || !rule) return;
  const at = rule.clauses.indexOf(clause);
  const words = ruleWordsOf(config, rule);
  const own = words.clauses[at] ?? [];
  const selectors = rule.target.attributes?.selectors ?? [];
  const isOnlyAttribute = selectors.length === 1 && selectors[0]?.kind === 'attribute';
  const othersPass = rule.clauses
    .slice(at + 1)
    .map(
      (each) =>
        each.control === 'break' &&
        each.grant.adds === 0 &&
        each.conditions.every(({ kind }) => kind === 'everyone'),
    )[0];
  const who = own.slice(0, clause.conditions.length);
  for (const entries of protectedBy(index, link, check)) {
    const { condition, dn, filter } = entries;
    const isWhole =
      isOnlyAttribute &&
      !filter &&
      (dn === undefined || (rule.target.dn?.style === 'base' && rule.target.dn.dn === dn));
    const more = condition ? [condition] : [];
    const passesOn = othersPass && isWhole && !!condition;
    const reduced = passesOn ? [...who, ...more, 'break'] : withoutWriting(own, clause, more, keepsDelete);
    const added = [
      ...(name === 'userPassword' && !passesOn ? ownPasswordClause(rule, at, own) : []),
      reduced,
    ];
    const what =
      name === 'entry' || name === 'children'
        ? 'add, rename or delete entries'
        : keepsDelete
          ? `add their own DN to ${name}`
          : `write ${name}`;
    const where =
      name === 'children'
        ? entries.words.replace(/^of /, 'below ')
        : name === 'entry'
          ? entries.words.replace(/^of (?=th)/, 'for ').replace(/^of /, 'named ')
          : entries.words;
    const { line } = config.locate(clause.span);
    const texts = {
      title: `Take away the right to ${what} ${where}`,
      effect: `The clause on line ${line} then lets nobody ${what} ${where}. All else stays.`,
    };
    if (isWhole) {
      const clauses = condition ? [...added, own] : added;
      yield {
        ...texts,
        rule: { ...words, clauses: words.clauses.toSpliced(at, 1, ...clauses) },
        edits: replacingClause(config, rule, at, clauses),
      };
      continue;
    }
    const copy = {
      target: narrowedTarget(index, rule, words.target, name, entries),
      clauses: [...words.clauses.slice(0, at), ...added, ['*', 'break']],
    };
    yield {
      ...texts,
      rule: copy,
      edits: addingRuleBefore(config, rule, copy, `Keeps the rule below from letting one ${what} ${where}.`),
    };
  }
}

/** An entry at a DN that is trusted and free is of no use without its password. */
function* passwordBans(index: TrustIndex, { method, aim, actor: { dn } }: Link): Generator<Candidate> {
  const { server } = index;
  const condition = aim && conditionOf(aim.trust);
  const isExact =
    aim?.trust.kind === 'rootdn' ||
    (aim?.trust.kind === 'identity' && condition?.kind === 'dn' && condition.scope === 'base');
  const database = server.databaseOf(dn)?.definition;
  if (method !== 'name' || !isExact || !database || server.dataset.get(dn)) return;
  const rule = { target: [`dn.base=${dn}`, 'attrs=userPassword'], clauses: [['*', 'none']] };
  const name = shortName(index, dn);
  yield {
    title: `Let nobody bind with an entry ${name}`,
    effect: `Nobody can then bind with the password of an entry ${dn}.${aim?.trust.kind === 'rootdn' ? ' A rootpw and SASL logins still work.' : ''}`,
    rule,
    edits: addingFirstRules(
      server.config,
      database,
      [rule],
      `${name} is trusted, so no entry with this DN may bind.`,
    ),
  };
}

/** The smallest first. */
export function* candidatesFor(index: TrustIndex, link: Link): Generator<Candidate> {
  yield* passwordBans(index, link);
  for (const { checks } of link.steps)
    for (const check of checks.toReversed()) {
      if (check.attribute.name === 'objectClass' && checks.length > 1) continue;
      yield* realSelf(index, link, check);
      // Who may no longer join a group may still leave it.
      if (check.clause?.ownValueOnly && check.clause.grant.adds & NEEDS.delete & ~NEEDS.add)
        yield* withdrawals(index, link, check, true);
      yield* withdrawals(index, link, check);
    }
}
