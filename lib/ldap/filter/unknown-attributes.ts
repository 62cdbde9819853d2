import { listed } from '@/lib/base/sentence';
import type { Schema } from '../schema/schema';
import { type Filter, filterItems, parseFilter } from './filter';

export function unknownNamesIn(filter: Filter, schema: Schema): { attributes: string[]; classes: string[] } {
  const items = filterItems(filter);
  const attributes = items.flatMap(({ attribute }) =>
    attribute && !schema.describe(attribute) ? attribute : [],
  );
  const classes = items.flatMap((item) =>
    item.kind === 'equality' && /^objectClass$/i.test(item.attribute) ? String(item.value) : [],
  );
  return {
    attributes: [...new Set(attributes)],
    classes: [...new Set(classes)].filter((name) => !schema.objectClass(name)),
  };
}

/** slapd takes a filter with a misspelt attribute, and just finds nothing by it. */
export function unknownAttributesNote(filter: string, schema: Schema): string | undefined {
  const parsed = parseFilter(filter);
  const names = parsed.ok ? filterItems(parsed.value).flatMap(({ attribute }) => attribute ?? []) : [];
  const unknown = [...new Set(names)].filter(
    (name) => name !== '' && !schema.attributeType(name.replace(/;.*/s, '')),
  );
  return unknown.length > 0
    ? `The schema has no ${listed(unknown)}. Check the filter’s spelling.`
    : undefined;
}
