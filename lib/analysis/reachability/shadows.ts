// Which earlier rules keep a request from ever reaching a later one.
import type {
  AccessClause,
  AccessRule,
  AccessTarget,
  Condition,
  DnSelector,
} from '@/lib/config/grammars/access/types';
import { formatFilter } from '@/lib/ldap/filter/filter';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { valuesEqual } from '@/lib/ldap/value';
import { selectsAttribute } from '@/lib/simulator/access/target';
import { valueAt } from '@/lib/base/memo';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { ancestorsOf, dnCovers, enclosingScope, exclude, implies } from './relations';

/** Bounds the rules that one look-up tries, so that checking stays linear. Going over it can only lose a warning. */
const MOST_TRIED = 24;
const PATTERNS = '(patterns)';
const ANY = '*';

/** Some of the requesters: those for whom all the conditions hold. */
export type Audience = readonly Condition[];

const NOWHERE = { file: '', start: 0, end: 0 };
const USERS: Condition = { kind: 'users', real: false, span: NOWHERE };
const HALVES: readonly Condition[] = [USERS, { kind: 'anonymous', real: false, span: NOWHERE }];

/** A clause's requesters in two halves, since `users` and `anonymous` often share the work of stopping them. */
export function audiencesOf({ conditions, ownValueOnly }: AccessClause): Audience[] {
  const known = ownValueOnly ? conditions.filter(({ kind }) => kind !== 'dnattr') : conditions;
  return (ownValueOnly ? [USERS] : HALVES)
    .filter((half) => !known.some((condition) => exclude(half, condition)))
    .map((half) => [...known, half]);
}

function isImplied(wide: Condition, audience: Audience, inSameRule: boolean): boolean {
  for (const narrow of audience) if (implies(narrow, wide, inSameRule)) return true;
  return false;
}

export function takesAll(clause: AccessClause, audience: Audience, inSameRule: boolean): boolean {
  for (const wide of clause.conditions) if (!isImplied(wide, audience, inSameRule)) return false;
  return true;
}

/** A quick test, which a clause must pass to take all of any audience of a later one in its rule. */
export function mayTakeFrom(clause: AccessClause, later: AccessClause): boolean {
  for (const wide of clause.conditions)
    if (!isImplied(wide, later.conditions, true) && !isImplied(wide, HALVES, true)) return false;
  return true;
}

function stopsAll({ clauses }: AccessRule, audience: Audience): boolean {
  for (const clause of clauses) {
    if (clause.control === 'stop' && !clause.ownValueOnly && takesAll(clause, audience, false)) return true;
    if (clause.control === 'break' && !clause.conditions.some((a) => audience.some((b) => exclude(a, b))))
      return false;
  }
  return true;
}

function coversValue(
  { value: wide }: AccessTarget,
  { value: narrow }: AccessTarget,
  store: SimulatedDatabase,
): boolean {
  if (!wide || !narrow) return !wide;
  if (wide.style !== 'equal') return narrow.style !== 'equal' && dnCovers(wide, narrow, store.server.schema);
  return narrow.style === 'equal' && wide.rule === narrow.rule && valuesEqual(wide.value, narrow.value);
}

function filterKey({ filter }: AccessTarget): string {
  return filter ? formatFilter(filter.filter).toLowerCase().replace('(objectclass=*)', '') : '';
}

/** The rules seen so far, filed by their DN, filter and attributes. */
export class Shadows {
  private readonly filed = new Map<string, Map<string, Map<unknown, AccessRule[]>>>();
  private readonly wholeStore: DnSelector | undefined;

  constructor(private readonly store: SimulatedDatabase) {
    const [suffix, second] = store.suffixes;
    this.wholeStore = suffix && second === undefined ? { style: 'sub', dn: suffix } : undefined;
  }

  add(rule: AccessRule): void {
    const { dn, attributes, value, operations, control } = rule.target;
    if (operations || control || (dn?.style === 'children' && dn.dn === ROOT_DN)) return;
    const byFilter = valueAt(
      this.filed,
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
      if (rules.length < (isFinal ? 2 * MOST_TRIED : MOST_TRIED)) rules.push(rule);
    }
  }

  /** The earlier rules that apply wherever the target does. Without `attribute`, they must cover every attribute. */
  covering(target: AccessTarget, attribute: AttributeDescription | undefined): AccessRule[] {
    const { schema } = this.store.server;
    const dn = target.dn ?? this.wholeStore;
    const scope = dn && (enclosingScope(dn, schema) ?? this.wholeStore);
    const attributeKeys: unknown[] = [ANY];
    for (let type = attribute?.type; type; type = type.superior) attributeKeys.push(type);
    const filterKeys = target.filter ? ['', filterKey(target)] : [''];

    const found: AccessRule[] = [];
    const collect = (dnKey: string): void => {
      const byFilter = this.filed.get(dnKey);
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
      if (!coversValue(wide, target, this.store)) return false;
      return (
        !wide.dn ||
        [dn, this.wholeStore].some((narrow) => narrow && wide.dn && dnCovers(wide.dn, narrow, schema))
      );
    });
  }
}

/** The one of some covering rules at which all of an audience stops. */
export function stopperOf(covering: readonly AccessRule[], audience: Audience): AccessRule | undefined {
  return covering.find((rule) => stopsAll(rule, audience));
}
