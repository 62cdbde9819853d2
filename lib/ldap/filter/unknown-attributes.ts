import { listed } from '@/lib/base/sentence';
import type { Schema } from '../schema/schema';
import { filterItems, parseFilter } from './filter';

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
