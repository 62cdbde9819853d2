// Which earlier rules keep a request from ever reaching a later one.
import { valueAt } from '@/lib/base/memo';
import type {
  AccessClause,
  AccessRule,
  AccessTarget,
  Condition,
  DnSelector,
} from '@/lib/config/grammars/access/types';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { formatFilter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { valuesEqual } from '@/lib/ldap/value';
import { selectsAttribute } from '@/lib/simulator/access/target';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { ancestorsOf, dnCovers, enclosingScope, areExclusive, implies } from './relations';

/** Limits the rules that one look-up tries, so that checking stays linear. Going over it can only lose a warning. */
const MAX_RULES_TRIED = 24;
const PATTERNS = '(patterns)';
const ANY = '*';

/** Some of the requesters: those for whom all the conditions hold. */
export type RequesterSet = readonly Condition[];

const NOWHERE = { file: '', start: 0, end: 0 };
const USERS: Condition = { kind: 'users', real: false, span: NOWHERE };
const USERS_AND_ANONYMOUS: readonly Condition[] = [USERS, { kind: 'anonymous', real: false, span: NOWHERE }];

/** Splits a clause's requesters into users and anonymous, since a different earlier clause may stop each. */
export function requesterSetsOf({ conditions, ownValueOnly }: AccessClause): RequesterSet[] {
  const known = ownValueOnly ? conditions.filter(({ kind }) => kind !== 'dnattr') : conditions;
  return (ownValueOnly ? [USERS] : USERS_AND_ANONYMOUS)
    .filter((half) => !known.some((condition) => areExclusive(half, condition)))
    .map((half) => [...known, half]);
}

function isImplied(wide: Condition, requesters: RequesterSet, inSameRule: boolean): boolean {
  for (const narrow of requesters) if (implies(narrow, wide, inSameRule)) return true;
  return false;
}

export function matchesAll(clause: AccessClause, requesters: RequesterSet, inSameRule: boolean): boolean {
  for (const wide of clause.conditions) if (!isImplied(wide, requesters, inSameRule)) return false;
  return true;
}

/** A quick pre-test: false if `clause` cannot match all users, or all anonymous requesters, of a later clause. */
export function mayShadow(clause: AccessClause, later: AccessClause): boolean {
  for (const wide of clause.conditions)
    if (!isImplied(wide, later.conditions, true) && !isImplied(wide, USERS_AND_ANONYMOUS, true)) return false;
  return true;
}

function stopsAll({ clauses }: AccessRule, requesters: RequesterSet): boolean {
  for (const clause of clauses) {
    if (clause.control === 'stop' && !clause.ownValueOnly && matchesAll(clause, requesters, false))
      return true;
    if (
      clause.control === 'break' &&
      !clause.conditions.some((a) => requesters.some((b) => areExclusive(a, b)))
    )
      return false;
  }
  return true;
}

function coversValue(
  { value: wide }: AccessTarget,
  { value: narrow }: AccessTarget,
  database: SimulatedDatabase,
): boolean {
  if (!wide || !narrow) return !wide;
  if (wide.style !== 'equal')
    return narrow.style !== 'equal' && dnCovers(wide, narrow, database.server.schema);
  return narrow.style === 'equal' && wide.rule === narrow.rule && valuesEqual(wide.value, narrow.value);
}

function filterKey({ filter }: AccessTarget): string {
  return filter ? formatFilter(filter.filter).toLowerCase().replace('(objectclass=*)', '') : '';
}

/** The rules seen so far, indexed by their DN, filter and attributes. */
export class EarlierRules {
  private readonly index = new Map<string, Map<string, Map<unknown, AccessRule[]>>>();
  private readonly wholeDatabase: DnSelector | undefined;

  constructor(private readonly database: SimulatedDatabase) {
    const [suffix, second] = database.suffixes;
    this.wholeDatabase = suffix && second === undefined ? { style: 'sub', dn: suffix } : undefined;
  }

  add(rule: AccessRule): void {
    const { dn, attributes, value, operations, control } = rule.target;
    if (operations || control || (dn?.style === 'children' && dn.dn === ROOT_DN)) return;
    const byFilter = valueAt(
      this.index,
      !dn ? ANY : dn.style === 'regex' ? PATTERNS : dn.dn,
      () => new Map<string, Map<unknown, AccessRule[]>>(),
    );
    const byAttribute = valueAt(byFilter, filterKey(rule.target), () => new Map<unknown, AccessRule[]>());
    const isFinal =
      !value && dn?.style !== 'regex' && rule.clauses.every((clause) => clause.control !== 'break');
    for (const key of attributes?.selectors.map((selector) =>
      selector.kind === 'attribute' ? selector.attribute.type : ANY,
    ) ?? [ANY]) {
      const rules = valueAt(byAttribute, key, () => []);
      if (rules.length < (isFinal ? 2 * MAX_RULES_TRIED : MAX_RULES_TRIED)) rules.push(rule);
    }
  }

  /** The earlier rules that apply wherever the target does. Without `attribute`, they must cover every attribute. */
  covering(target: AccessTarget, attribute: AttributeDescription | undefined): AccessRule[] {
    const { schema } = this.database.server;
    const dn = target.dn ?? this.wholeDatabase;
    const scope = dn && (enclosingScope(dn, schema) ?? this.wholeDatabase);
    const attributeKeys: unknown[] = [ANY];
    for (let type = attribute?.type; type; type = type.superior) attributeKeys.push(type);
    const filterKeys = target.filter ? ['', filterKey(target)] : [''];

    const found: AccessRule[] = [];
    const collect = (dnKey: string): void => {
      const byFilter = this.index.get(dnKey);
      if (!byFilter) return;
      for (const filter of filterKeys) {
        const byAttribute = byFilter.get(filter);
        if (!byAttribute) continue;
        for (const key of attributeKeys) {
          const rules = byAttribute.get(key);
          if (rules) found.push(...rules);
        }
      }
    };
    collect(ANY);
    collect(PATTERNS);
    if (scope && scope.style !== 'regex') for (const ancestor of ancestorsOf(scope.dn)) collect(ancestor);
    return found.filter(({ target: wide }) => {
      if (wide.attributes && !(attribute && selectsAttribute(wide.attributes.selectors, attribute) === true))
        return false;
      if (!coversValue(wide, target, this.database)) return false;
      return (
        !wide.dn ||
        [dn, this.wholeDatabase].some((narrow) => narrow && wide.dn && dnCovers(wide.dn, narrow, schema))
      );
    });
  }
}

/** The first of these rules that ends the evaluation for all of the requesters. */
export function ruleThatStops(
  covering: readonly AccessRule[],
  requesters: RequesterSet,
): AccessRule | undefined {
  return covering.find((rule) => stopsAll(rule, requesters));
}
