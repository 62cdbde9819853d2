// What the rules put their trust in: each distinct condition on the requester, each rootdn, and each target filter.
import { valueAt } from '@/lib/base/memo';
import { ALL_PRIVILEGES, NEEDS } from '@/lib/config/grammars/access/privileges';
import type { AccessClause, Condition } from '@/lib/config/grammars/access/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Filter, formatFilter, filterItems } from '@/lib/ldap/filter/filter';
import { type CompiledFilter, compileFilter } from '@/lib/ldap/filter/filter-match';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { CompiledCondition } from '@/lib/simulator/access/conditions';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { type KnownCondition, KnownConditions } from '../../../partition/known-conditions';
import type { Population } from '../../../partition/population';
import { conditionKey } from '../../../reachability/relations';

/** A clause in one database's rules, or without `rule`, the rights of its rootdn. */
export interface Permission {
  readonly id: number;
  readonly database: SimulatedDatabase;
  readonly rule?: CompiledRule;
  readonly clause?: AccessClause;
  /** What matching it may give. A clause that passes on may lead past a denial to anything. */
  readonly privileges: number;
  /** All must hold. */
  readonly trusts: Trust[];
  /** It is for the requester's own entry. */
  readonly isSelf: boolean;
}

export type Trust = {
  /** Equal in another version of the configuration for a trust that means the same. */
  readonly key: string;
  readonly id: number;
  readonly permissions: Permission[];
  /** Whether somebody may get more by not matching it. */
  withholds: boolean;
  /** Some clause asks for it together with another. */
  isHalf: boolean;
  /** It lets one write something that logins or rules depend on. The index sets this. */
  isLever: boolean;
} & (
  | {
      /** `identity` holds for a requester on every entry or on none, and `pair` depends on the entry too. */
      readonly kind: 'identity' | 'pair';
      readonly compiled: CompiledCondition;
      readonly known: KnownCondition;
    }
  | { readonly kind: 'rootdn'; readonly dn: NormalDn }
  | {
      readonly kind: 'filter';
      readonly filter: Filter;
      readonly matches: CompiledFilter;
      readonly attributes: readonly AttributeDescription[];
    }
);

export type ConditionTrust = Extract<Trust, { compiled: unknown }>;
export type FilterTrust = Extract<Trust, { kind: 'filter' }>;

export interface Trusts {
  readonly all: readonly Trust[];
  readonly permissions: readonly Permission[];
  readonly roots: readonly Extract<Trust, { kind: 'rootdn' }>[];
  /** All `self` clauses as one trust. It is not among the others, since everybody matches it somewhere. */
  readonly ownEntry: Trust | undefined;
  readonly filterOf: ReadonlyMap<CompiledRule, FilterTrust>;
  /** The filters of the rules that give something for matching an identity trust. */
  readonly filtersFor: ReadonlyMap<Trust, readonly FilterTrust[]>;
  /** Those of the rules that give something without one. */
  readonly openFilters: readonly FilterTrust[];
  readonly memberOfFilters: readonly FilterTrust[];
}

/** Whether a clause picks out whom it trusts, rather than letting in everybody, or everybody of a branch. */
export function isDeliberate({ trusts, isSelf }: Permission): boolean {
  return (
    isSelf ||
    trusts.some((trust) => {
      const condition = conditionOf(trust);
      return (
        trust.kind !== 'identity' ||
        !(condition?.kind === 'users' || (condition?.kind === 'dn' && condition.scope !== 'base'))
      );
    })
  );
}

export function conditionOf(trust: Trust): Condition | undefined {
  return 'compiled' in trust ? trust.compiled.condition : undefined;
}

/** Whether it depends on both requester and entry. A set without `user` holds on an entry for all or for nobody. */
export function isRelation(trust: Trust): boolean {
  return trust.kind === 'pair' && !trust.known.ignoresIdentity;
}

/** For each clause, whether a later one, or a later rule, may give what it does not. */
function withholdingClauses({ source: { clauses } }: CompiledRule): boolean[] {
  let later = 0;
  return clauses
    .toReversed()
    .map(({ grant, control }) => {
      const isLess =
        (later & ~grant.adds & ~NEEDS.auth & ~NEEDS.disclose & ~NEEDS.manage) !== 0 && control === 'stop';
      later |= control === 'break' ? ALL_PRIVILEGES : grant.adds;
      return isLess || (control !== 'stop' && grant.removes !== 0);
    })
    .reverse();
}

export function isOwnEntry(condition: Condition): boolean {
  return condition.kind === 'self' && condition.level === 0;
}

function filtersByUse(
  filters: readonly FilterTrust[],
): Pick<Trusts, 'filtersFor' | 'openFilters' | 'memberOfFilters'> {
  const filtersFor = new Map<Trust, FilterTrust[]>();
  const open = new Set<FilterTrust>();
  for (const filter of filters)
    for (const { privileges, trusts } of filter.permissions) {
      if (privileges === 0) continue;
      const needed = trusts.find(({ kind }) => kind === 'identity');
      if (needed) valueAt(filtersFor, needed, () => []).push(filter);
      else open.add(filter);
    }
  const memberOfFilters = filters.filter(({ attributes }) =>
    attributes.some(({ name }) => name === 'memberOf'),
  );
  return { filtersFor, openFilters: [...open], memberOfFilters };
}

export function trustsOf(population: Population): Trusts {
  const { server } = population;
  const knownConditions = KnownConditions.for(population);
  const trusts = new Map<string, Trust>();
  const filters = new Map<string, FilterTrust>();
  const filterOf = new Map<CompiledRule, FilterTrust>();
  const permissions: Permission[] = [];
  const blank = (
    key: string,
  ): Pick<Trust, 'key' | 'id' | 'permissions' | 'withholds' | 'isHalf' | 'isLever'> => ({
    key,
    id: trusts.size,
    permissions: [],
    withholds: false,
    isHalf: false,
    isLever: false,
  });

  const trustIn = (
    known: KnownCondition,
    rule: CompiledRule,
    { ownValueOnly }: AccessClause,
    withholds: boolean,
  ): Trust[] => {
    const { compiled } = known;
    const { condition } = compiled;
    // With `selfwrite`, dnattr holds for everybody who is signed in.
    const isFree = condition.kind === 'dnattr' && ownValueOnly && !condition.real;
    // Everybody has what `self` gives, so it matters only where others get more.
    if (isFree || (isOwnEntry(condition) && !withholds) || condition.kind === 'address') return [];
    const { dn } = rule.source.target;
    const captures = dn?.style === 'regex' ? dn.pattern.source : dn?.dn;
    const key = conditionKey(condition) ?? `${conditionKey(condition, true)} in ${captures}`;
    const isOnIdentity = known.onIdentity || condition.kind === 'users' || condition.kind === 'anonymous';
    if (!isOnIdentity && !known.onEntry) return [];
    return [
      valueAt(trusts, key, () => ({
        ...blank(key),
        kind: isOnIdentity ? 'identity' : 'pair',
        compiled,
        known,
      })),
    ];
  };
  const add = (fields: Omit<Permission, 'id'>): Permission => {
    const permission = { ...fields, id: permissions.length };
    permissions.push(permission);
    for (const trust of permission.trusts) {
      trust.permissions.push(permission);
      trust.isHalf ||= permission.trusts.length > 1;
    }
    return permission;
  };

  for (const database of server.databases) {
    const { rootDn: dn } = database;
    if (dn) {
      const key = `rootdn ${dn}`;
      const root = valueAt(trusts, key, (): Trust => ({ ...blank(key), kind: 'rootdn', dn }));
      add({ database, privileges: ALL_PRIVILEGES, trusts: [root], isSelf: false });
    }
    for (const rule of database.rules.all) {
      const withholds = withholdingClauses(rule);
      const own = rule.clauses.map((compiled, at) => {
        const clause = compiled.source;
        const inClause = knownConditions
          .of(compiled)
          .flatMap((known) => trustIn(known, rule, clause, !!withholds[at]));
        for (const trust of inClause) trust.withholds ||= !!withholds[at];
        const isSelf = clause.conditions.some(isOwnEntry);
        const { grant, control } = clause;
        const isFinal = control === 'stop' && (grant.adds | grant.removes) === ALL_PRIVILEGES;
        const privileges = isFinal || inClause.length === 0 || isSelf ? grant.adds : ALL_PRIVILEGES;
        return add({ database, rule, clause, privileges, trusts: inClause, isSelf });
      });
      const filter = rule.source.target.filter?.filter;
      if (!filter) continue;
      const key = `filter ${formatFilter(filter)}`;
      const trust = valueAt(filters, key, () => {
        const attributes = filterItems(filter).flatMap(
          ({ attribute }) => server.schema.describe(attribute ?? '') ?? [],
        );
        const matches = compileFilter(filter, server.schema);
        const made: FilterTrust = {
          ...blank(key),
          withholds: true,
          kind: 'filter',
          filter,
          matches,
          attributes,
        };
        trusts.set(key, made);
        return made;
      });
      trust.permissions.push(...own);
      filterOf.set(rule, trust);
    }
  }
  const forSelf = permissions.filter(({ isSelf }) => isSelf);
  const self = forSelf[0]?.rule?.clauses
    .flatMap(knownConditions.of)
    .find(({ compiled }) => isOwnEntry(compiled.condition));
  const ownEntry: Trust | undefined = self && {
    ...blank('own entry'),
    permissions: forSelf,
    kind: 'pair',
    compiled: self.compiled,
    known: self,
  };
  const all = [...trusts.values()];
  return {
    all,
    roots: all.filter((trust) => trust.kind === 'rootdn'),
    permissions,
    ownEntry,
    filterOf,
    ...filtersByUse([...filters.values()]),
  };
}
