import { hasNormalValue, normalValues, withoutOrderPrefix, type Attribute } from '../entry';
import type { ComparisonKind, SubstringsFilter } from '../filter/filter';
import type { CompiledFilter, FilterOptions } from '../filter/filter-match';
import type { Schema } from '../schema/schema';
import {
  isSubtype,
  type AttributeDescription,
  type AttributeType,
  type MatchingRule,
  type SubstringPart,
} from '../schema/types';
import { toByteString, valuesEqual, type Value } from '../value';
import { assertionValue } from './rules';

type AttributeTest = (attribute: Attribute) => boolean | undefined;

/** True if `test` holds for the attribute or a subtype. Each of them needs its own `search` access. */
function anyAttribute(
  description: AttributeDescription,
  assertion: Value | undefined,
  test: AttributeTest,
): CompiledFilter {
  return (entry, mayUse) => {
    if (mayUse && !mayUse(description, assertion)) return undefined;
    let result: false | undefined = false;
    for (const attribute of entry.attributes) {
      if (!isSubtype(attribute.description, description)) continue;
      const isHidden =
        mayUse && attribute.description !== description && !mayUse(attribute.description, assertion);
      const outcome = isHidden ? undefined : test(attribute);
      if (outcome) return true;
      if (outcome === undefined) result = undefined;
    }
    return result;
  };
}

/** For the attributes that slapd works out and does not store. */
function computed(
  description: AttributeDescription,
  assertion: Value | undefined,
  test: CompiledFilter,
): CompiledFilter {
  return (entry, mayUse) => (mayUse && !mayUse(description, assertion) ? undefined : test(entry));
}

export function compilePresence(description: AttributeDescription, options: FilterOptions): CompiledFilter {
  switch (description.name) {
    case 'hasSubordinates':
      return computed(description, undefined, () => !options.inAccessRule);
    case 'entryDN':
    case 'subschemaSubentry':
      return computed(description, undefined, () => true);
    default:
      return anyAttribute(description, undefined, () => true);
  }
}

function ruleFor(type: AttributeType, kind: ComparisonKind): MatchingRule | undefined {
  if (kind === 'equality') return type.equality;
  return kind === 'approximate' ? (type.equality?.approximate ?? type.equality) : type.ordering;
}

function comparisonTest(kind: ComparisonKind, assertion: Value, schema: Schema): AttributeTest {
  return (attribute) => {
    const { matches, compare, name } = ruleFor(attribute.description.type, kind) ?? {};
    if (!matches) return undefined;
    const values = normalValues(attribute, schema);
    if (compare) {
      const sign = kind === 'greaterOrEqual' ? 1 : -1;
      return values.some((value) => sign * compare(value, assertion) >= 0);
    }
    if (kind === 'approximate' && name === 'uniqueMemberMatch')
      return values.some((value) => sameMember(value, assertion));
    if (matches === valuesEqual) return hasNormalValue(attribute, assertion, schema);
    return values.some((value) => matches(value, assertion, schema));
  };
}

/** A value of uniqueMember without its optional UID. */
export function withoutUid(member: Value): string {
  return String(member).replace(/#'[01]*'B$/, '');
}

/** `~=` on uniqueMember ignores a UID that only one side has. */
function sameMember(value: Value, assertion: Value): boolean {
  return value === assertion || withoutUid(value) === assertion || value === withoutUid(assertion);
}

export function compileComparison(
  description: AttributeDescription,
  kind: ComparisonKind,
  value: Value,
  schema: Schema,
  options: FilterOptions,
): CompiledFilter | undefined {
  const { type } = description;
  // slapd prepares the value of `~=` with the equality rule.
  const rule = ruleFor(type, kind === 'approximate' ? 'equality' : kind);
  const assertion = rule && assertionValue(rule, type.ordered ? withoutOrderPrefix(value) : value, schema);
  if (assertion === undefined) return undefined;
  if (type.name === 'entryDN')
    return computed(description, assertion, (entry) => entry.normalDn === assertion);
  if (type.name === 'hasSubordinates' && !options.inAccessRule) {
    const { hasSubordinates = (entry) => entry.hasSubordinates ?? false } = options;
    return computed(description, assertion, (entry) => hasSubordinates(entry) === (assertion === 'TRUE'));
  }
  return anyAttribute(description, assertion, comparisonTest(kind, assertion, schema));
}

function containsInOrder(text: string, initial: string, any: readonly string[], final: string): boolean {
  if (!text.startsWith(initial)) return false;
  let at = initial.length;
  for (const piece of any) {
    at = text.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return text.length - at >= final.length && text.endsWith(final);
}

/** In normal form, as byte strings. */
export interface SubstringPieces {
  readonly initial: string;
  readonly any: readonly string[];
  readonly final: string;
}

/** Undefined where slapd cannot evaluate the test. */
export function substringPieces(
  description: AttributeDescription,
  filter: SubstringsFilter,
  schema: Schema,
): SubstringPieces | undefined {
  const { equality, substrings } = description.type;
  if (!equality || !substrings) return undefined;
  let isValid = true;
  const prepare = (value: Value | undefined, part: SubstringPart): string => {
    const piece = value === undefined ? '' : assertionValue(equality, value, schema, part);
    if (piece === undefined) isValid = false;
    return toByteString(piece ?? '');
  };
  const initial = prepare(filter.initial, 'initial');
  const any = filter.any.map((piece) => prepare(piece, 'any'));
  const final = prepare(filter.final, 'final');
  return isValid ? { initial, any, final } : undefined;
}

export function compileSubstrings(
  description: AttributeDescription,
  filter: SubstringsFilter,
  schema: Schema,
): CompiledFilter | undefined {
  const pieces = substringPieces(description, filter, schema);
  if (!pieces) return undefined;
  const { initial, any, final } = pieces;
  return anyAttribute(
    description,
    undefined,
    (attribute) =>
      description.type.substrings?.matches &&
      normalValues(attribute, schema).some((value) =>
        containsInOrder(toByteString(value), initial, any, final),
      ),
  );
}
