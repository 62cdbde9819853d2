// The edits that make an entry match a filter, or stop matching it.
import type { Entry } from '@/lib/ldap/entry';
import type { Filter, FilterItem } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import type { Value } from '@/lib/ldap/value';
import { carriersOf } from '../trusts/carriers';
import type { MadeUpValues } from '../trusts/made-up-values';
import type { TrustIndex } from '../trusts/trust-index';
import type { Edit } from './edits';

const MAX_ALTERNATIVES = 16;

function matchingValue(item: FilterItem, madeUp: MadeUpValues): Value | undefined {
  if (item.kind === 'present') return undefined;
  if (item.kind === 'equality' || item.kind === 'extensible') return item.value;
  const parts =
    item.kind === 'substrings' ? [item.initial ?? 'x', ...item.any, item.final ?? 'x'] : [item.value];
  return madeUp.noted(parts.map(String).join(''));
}

/** Each alternative is a list of edits. An empty list means that nothing needs to change. */
export function editsToMatch(filter: Filter, isWanted: boolean, entry: Entry, index: TrustIndex): Edit[][] {
  const { schema } = index.server;
  const isMatch = compileFilter(filter, schema)(entry) === true;
  if (isMatch === isWanted) return [[]];
  if (filter.kind === 'not') return editsToMatch(filter.filter, !isWanted, entry, index);
  if ('filters' in filter) {
    const parts = filter.filters.map((each) => editsToMatch(each, isWanted, entry, index));
    if ((filter.kind === 'and') !== isWanted) return parts.flat().slice(0, MAX_ALTERNATIVES);
    return parts.reduce(
      (all, part) =>
        all.flatMap((edits) => part.map((more) => [...edits, ...more])).slice(0, MAX_ALTERNATIVES),
      [[]],
    );
  }
  const attribute = schema.describe(filter.attribute ?? '');
  if (!attribute) return [];
  const value = isWanted || filter.kind === 'equality' ? matchingValue(filter, index.madeUp) : undefined;
  const operation = isWanted ? 'add' : 'delete';
  return carriersOf(entry, attribute, schema).map((each) => [
    { dn: entry.normalDn, attribute: each, operation, value },
  ]);
}
