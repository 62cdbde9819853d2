import { parseDn } from '../dn/dn';
import { attributesUnder, normalValues, type Attribute, type Entry } from '../entry';
import type { ExtensibleFilter } from '../filter/filter';
import type { CompiledFilter } from '../filter/filter-match';
import type { Schema } from '../schema/schema';
import { isSubtype, type MatchingRule } from '../schema/types';
import type { Value } from '../value';
import { assertionValue, isUsableWith } from './rules';

/** The values in an entry's DN, as attributes. */
function namingAttributes(entry: Entry, schema: Schema): Attribute[] {
  const dn = parseDn(entry.dn);
  return (dn.ok ? dn.value.flat() : []).flatMap(({ type, value }) => {
    const description = schema.describe(type);
    return description ? [{ description, values: [value] }] : [];
  });
}

function matcher(rule: MatchingRule, assertion: Value, schema: Schema): (attribute: Attribute) => boolean {
  return (attribute) => {
    const isOwnRule = rule === attribute.description.type.equality;
    const values = isOwnRule
      ? normalValues(attribute, schema)
      : attribute.values.map((value) => rule.normalize(value, schema));
    return values.some((value) => value !== undefined && rule.matches?.(value, assertion, schema));
  };
}

export function compileExtensible(filter: ExtensibleFilter, schema: Schema): CompiledFilter | undefined {
  const description = filter.attribute === undefined ? undefined : schema.describe(filter.attribute);
  if (filter.attribute !== undefined && !description) return undefined;
  const rule = filter.rule === undefined ? description?.type.equality : schema.matchingRule(filter.rule);
  if (!rule || (description && !isUsableWith(rule, description.type))) return undefined;
  const assertion = assertionValue(rule, filter.value, schema);
  if (assertion === undefined) return undefined;
  const matches = matcher(rule, assertion, schema);
  const fromDn = (entry: Entry): Attribute[] => (filter.dnAttributes ? namingAttributes(entry, schema) : []);

  if (!description) {
    return (entry, mayUse) =>
      [...entry.attributes, ...fromDn(entry)].some(
        (attribute) =>
          isUsableWith(rule, attribute.description.type) &&
          (mayUse?.(attribute.description, assertion) ?? true) &&
          matches(attribute),
      );
  }
  return (entry, mayUse) => {
    if (mayUse && !mayUse(description, assertion)) return undefined;
    if (description.name === 'entryDN') return rule.matches?.(entry.normalDn, assertion, schema);
    return (
      attributesUnder(entry, description).some(matches) ||
      fromDn(entry).some((attribute) => isSubtype(attribute.description, description) && matches(attribute))
    );
  };
}
