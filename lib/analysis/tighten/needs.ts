// What kinds of request need of the access rules, whatever their values.
import {
  ALL_PRIVILEGES,
  type Level,
  NEEDS,
  WRITE_PRIVILEGES,
  privilegesOf,
} from '@/lib/config/grammars/access/privileges';
import { type NormalDn, ROOT_DN, type Scope, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Filter, filterItems, formatFilter, parseFilter } from '@/lib/ldap/filter/filter';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type AttributeDescription, isSubtype } from '@/lib/ldap/schema/types';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { ShapeFacts } from '@/lib/traffic/digest-schema';
import { VARIES } from '@/lib/traffic/logged-filter';
import { fixedPartOf } from '@/lib/traffic/shape-target';
import { type ScopeSelector, scopeCovers, scopesOverlap } from '../reachability/relations';

export interface Need {
  readonly region: ScopeSelector;
  /** Only entries that match it can be found. */
  readonly classes?: Filter;
  /** Missing for every attribute. */
  readonly attribute?: AttributeDescription;
  readonly privileges: number;
}

/** The needs that one rule can serve. */
export interface NeedGroup extends Omit<Need, 'attribute'> {
  readonly attributes?: readonly AttributeDescription[];
}

export const EVERYWHERE: ScopeSelector = { style: 'sub', dn: ROOT_DN };
export const EVERYTHING: NeedGroup = { region: EVERYWHERE, privileges: ALL_PRIVILEGES };

/** Writing implies no reading. */
export function privilegesFor(level: Level | 'increment'): number {
  return NEEDS[level] & WRITE_PRIVILEGES ? NEEDS[level] : privilegesOf(level);
}

/** The entries in a scope of any base that has the target's shape. */
function regionOf(target: string, scope: Scope, schema: Schema): ScopeSelector | undefined {
  const varies = target.lastIndexOf(VARIES);
  const fixed = fixedPartOf(target, schema);
  if (fixed === undefined) return undefined;
  if (varies < 0) return { style: scope, dn: fixed };
  // Nothing but a suffix lies just below the root.
  if (fixed === ROOT_DN) return EVERYWHERE;
  return {
    style: scope === 'base' && varies < leadingRdn(target).length ? 'one' : 'children',
    dn: fixed,
  };
}

/** The part of a filter that asks only for classes, which is the same in every request of its kind. */
function classesIn(filter: Filter, schema: Schema): Filter | undefined {
  if (filter.kind === 'equality')
    return /^objectClass$/i.test(filter.attribute) && schema.objectClass(String(filter.value))
      ? filter
      : undefined;
  if (!('filters' in filter)) return undefined;
  const filters = filter.filters.flatMap((part) => classesIn(part, schema) ?? []);
  if (filters.length === 0 || (filter.kind === 'or' && filters.length < filter.filters.length))
    return undefined;
  return filters.length === 1 ? filters[0] : { ...filter, filters };
}

/** Undefined stands for every attribute. */
function attributesNamed(names: readonly string[], schema: Schema): (AttributeDescription | undefined)[] {
  if (names.length === 0 || names.some((name) => /^[*+]$|^!|extensibleObject/i.test(name)))
    return [undefined];
  return names.flatMap((name) => {
    const { must = [], may = [] } = schema.objectClass(name.replace(/^[@+]/, '')) ?? {};
    return schema.describe(name) ?? [...must, ...may].flatMap((type) => schema.describe(type.name) ?? []);
  });
}

export function needsOf({ schema, databases }: SimulatedServer, asked: ShapeFacts, client: NormalDn): Need[] {
  const { kind, scope = 'base', attributes } = asked;
  const isOwnPassword = kind === 'password' && asked.target === '';
  const at = (target: string, within: Scope = 'base'): ScopeSelector | undefined =>
    isOwnPassword ? { style: 'base', dn: client } : regionOf(target, within, schema);
  const needs = (
    region: ScopeSelector | undefined,
    names: readonly string[],
    privileges: number,
    classes?: Filter,
  ): Need[] =>
    region
      ? attributesNamed(names, schema).map((attribute) => ({ region, classes, attribute, privileges }))
      : [];
  const entry = at(asked.target);
  const parent = at(parentDn(asked.target as NormalDn));
  switch (kind) {
    case 'search': {
      if (asked.target === '' && scope === 'base') return [];
      const parsed = asked.filter === undefined ? undefined : parseFilter(asked.filter);
      const filter = parsed?.ok ? parsed.value : undefined;
      const tested = filter ? filterItems(filter).map(({ attribute = '*' }) => attribute) : ['*'];
      const classes = filter && classesIn(filter, schema);
      const region = at(asked.target, scope);
      const start =
        asked.target === '' ? databases.flatMap(({ suffixes }) => suffixes.map((dn) => at(dn))) : [entry];
      return [
        ...start.flatMap((base) => needs(base, ['entry'], privilegesOf('search'))),
        ...needs(region, ['entry'], privilegesOf('read'), classes),
        ...needs(region, attributes, privilegesOf('read'), classes),
        ...(tested.length > 0 ? needs(region, tested, privilegesOf('search'), classes) : []),
      ];
    }
    case 'compare':
      return [
        ...needs(entry, attributes, privilegesOf('compare')),
        ...needs(entry, ['entry'], NEEDS.disclose),
      ];
    case 'modify':
      return needs(entry, attributes, WRITE_PRIVILEGES);
    case 'add':
    case 'delete': {
      const checksContents = kind === 'add' && databases.some((database) => database.isOn('add_content_acl'));
      return [
        ...needs(parent, ['children'], NEEDS[kind]),
        ...needs(entry, checksContents ? [] : ['entry'], NEEDS[kind]),
      ];
    }
    case 'rename':
      return [
        ...needs(parent, ['children'], WRITE_PRIVILEGES),
        ...needs(entry, ['entry', asked.target.slice(0, asked.target.indexOf('='))], WRITE_PRIVILEGES),
      ];
    case 'password':
      // slapd checks an old password with `auth`.
      return needs(entry, ['userPassword'], WRITE_PRIVILEGES | NEEDS.auth);
    default:
      return [];
  }
}

export function coversAttribute(wide: Need['attribute'], narrow: Need['attribute']): boolean {
  return !wide || (!!narrow && isSubtype(narrow, wide));
}

const classesKey = ({ classes }: Pick<Need, 'classes'>): string =>
  classes ? formatFilter(classes).toLowerCase() : '';

function covers(wide: Need, narrow: Need): boolean {
  return (
    (wide.privileges & narrow.privileges) === narrow.privileges &&
    coversAttribute(wide.attribute, narrow.attribute) &&
    scopeCovers(wide.region, narrow.region) &&
    (!wide.classes || classesKey(wide) === classesKey(narrow))
  );
}

function withoutCovered(needs: readonly Need[]): Need[] {
  let kept: Need[] = [];
  for (const need of needs)
    if (!kept.some((each) => covers(each, need)))
      kept = [...kept.filter((each) => !covers(need, each)), need];
  return kept;
}

const bitsIn = (privileges: number): number => privileges.toString(2).replaceAll('0', '').length;

/**
 * The first rule that applies decides, so of two needs that overlap, one must hold all of the other's privileges and
 * come first. Where neither does, the narrower gets both.
 */
export function groupedNeeds(given: readonly Need[]): NeedGroup[] {
  const needs = withoutCovered(given).map((need) => ({ ...need }));
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const need of needs)
      for (const other of needs) {
        const both = need.privileges | other.privileges;
        if (
          both === need.privileges ||
          both === other.privileges ||
          !scopesOverlap(need.region, other.region)
        )
          continue;
        if (!coversAttribute(other.attribute, need.attribute)) continue;
        const narrower =
          need.attribute === other.attribute && scopeCovers(need.region, other.region) ? other : need;
        [narrower.privileges, hasChanged] = [both, true];
      }
  }
  const groups = new Map<string, NeedGroup>();
  for (const { attribute, ...need } of withoutCovered(needs)) {
    const key = JSON.stringify([need.region, classesKey(need), need.privileges, !attribute]);
    groups.set(key, {
      ...need,
      attributes: attribute && [...(groups.get(key)?.attributes ?? []), attribute],
    });
  }
  return [...groups.values()].sort((a, b) => bitsIn(b.privileges) - bitsIn(a.privileges));
}
