import type { Entry } from '../entry';
import { compileExtensible } from '../matching/extensible';
import { compileComparison, compilePresence, compileSubstrings } from '../matching/items';
import type { AttributeDescription, Schema } from '../schema/schema';
import type { AttributeType } from '../schema/types';
import type { Value } from '../value';
import type { Filter, FilterItem } from './filter';

/** Called wherever slapd checks `search` access, with the normalised assertion value if slapd passes one. */
type MaySearch = (attribute: AttributeDescription, value?: Value) => boolean;

/** Undefined is the third truth value of LDAP: neither the filter nor its negation matches. */
export type CompiledFilter = (entry: Entry, mayUse?: MaySearch) => boolean | undefined;

export interface FilterOptions {
  /** A rule's `filter=` runs without a backend, so it sees no `hasSubordinates`. */
  readonly inAccessRule?: boolean;
  /** Replaces `entry.hasSubordinates`, for a backend that sees only part of the dataset. */
  readonly hasSubordinates?: (entry: Entry) => boolean;
  /** For attributes whose values are not known: their tests go whichever way favours a match, or whichever does not. */
  readonly guess?: {
    readonly about: (type: AttributeType, item: FilterItem) => boolean;
    readonly favoursMatch: boolean;
  };
}

const ALWAYS_UNDEFINED: CompiledFilter = () => undefined;

function combine(operands: readonly CompiledFilter[], decisive: boolean): CompiledFilter {
  return (entry, mayUse) => {
    let result: boolean | undefined = !decisive;
    for (const operand of operands) {
      const outcome = operand(entry, mayUse);
      if (outcome === decisive) return decisive;
      if (outcome === undefined) result = undefined;
    }
    return result;
  };
}

function negate(operand: CompiledFilter): CompiledFilter {
  return (entry, mayUse) => {
    const outcome = operand(entry, mayUse);
    return outcome === undefined ? undefined : !outcome;
  };
}

export function compileFilter(filter: Filter, schema: Schema, options: FilterOptions = {}): CompiledFilter {
  const { guess } = options;
  const guessed = guess && 'attribute' in filter ? schema.describe(filter.attribute ?? '') : undefined;
  if (guessed && 'attribute' in filter && guess?.about(guessed.type, filter))
    return (_entry, mayUse) => (mayUse && !mayUse(guessed) ? undefined : guess.favoursMatch);
  switch (filter.kind) {
    case 'and':
    case 'or':
      return combine(
        filter.filters.map((operand) => compileFilter(operand, schema, options)),
        filter.kind === 'or',
      );
    case 'not':
      return negate(
        compileFilter(filter.filter, schema, {
          ...options,
          guess: guess && { ...guess, favoursMatch: !guess.favoursMatch },
        }),
      );
    case 'extensible':
      return compileExtensible(filter, schema) ?? ALWAYS_UNDEFINED;
  }
  const description = schema.describe(filter.attribute);
  if (!description) return ALWAYS_UNDEFINED;
  if (filter.kind === 'present') return compilePresence(description, options);
  if (filter.kind === 'substrings') return compileSubstrings(description, filter, schema) ?? ALWAYS_UNDEFINED;
  return compileComparison(description, filter.kind, filter.value, schema, options) ?? ALWAYS_UNDEFINED;
}
