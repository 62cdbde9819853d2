import { assertionValue } from '../matching/rules';
import type { Schema } from '../schema/schema';
import type { SubstringPart } from '../schema/types';
import type { Value } from '../value';
import type { Filter } from './filter';

/** The filter as slapd keeps it: with the schema's names, and values as their equality rule sees them. */
export function normalFilter(filter: Filter, schema: Schema): Filter {
  if ('filters' in filter)
    return { ...filter, filters: filter.filters.map((each) => normalFilter(each, schema)) };
  if (filter.kind === 'not') return { ...filter, filter: normalFilter(filter.filter, schema) };
  const description = filter.attribute === undefined ? undefined : schema.describe(filter.attribute);
  const named = filter.kind === 'extensible' && filter.rule ? schema.matchingRule(filter.rule) : undefined;
  const rule = named ?? description?.type.equality;
  const normal = (value: Value, part?: SubstringPart): Value =>
    (rule && assertionValue(rule, value, schema, part)) ?? value;
  if (filter.kind === 'extensible')
    return {
      ...filter,
      attribute: description?.name ?? filter.attribute,
      rule: named?.name ?? filter.rule,
      value: normal(filter.value),
    };
  const attribute = description?.name ?? filter.attribute.toLowerCase();
  if (filter.kind === 'present') return { ...filter, attribute };
  if (filter.kind !== 'substrings') return { ...filter, attribute, value: normal(filter.value) };
  const { initial, any, final } = filter;
  return {
    ...filter,
    attribute,
    initial: initial && normal(initial, 'initial'),
    any: any.map((piece) => normal(piece, 'any')),
    final: final && normal(final, 'final'),
  };
}
