// What a line means by its grammar's value alone. values.ts and meaning.ts build on this.
import { type Filter, formatFilter } from '@/lib/ldap/filter/filter';
import { normalFilter } from '@/lib/ldap/filter/normal-filter';
import { Pattern } from '@/lib/ldap/pattern/pattern';
import type { Schema } from '@/lib/ldap/schema/schema';
import { isDirective } from '../catalog/names';
import type { Setting } from '../model/types';

/** A parsed value as text, without its spans. */
export function serialized(value: unknown, schema: Schema | undefined): string {
  return JSON.stringify(value, (field, part: unknown) => {
    if (field === 'span' || field === 'targetSpan') return undefined;
    if (typeof part === 'bigint') return String(part);
    if (part instanceof Pattern) return part.source;
    if (typeof part !== 'object' || part === null) return part;
    if (field === 'filter' && 'kind' in part)
      return formatFilter(schema ? normalFilter(part as Filter, schema) : (part as Filter));
    // All conditions of a clause must hold, in whatever order.
    if (field === 'conditions' && Array.isArray(part))
      return part.map((each) => serialized(each, schema)).sort();
    if ('name' in part && ('oid' in part || 'type' in part)) return part.name;
    return Array.isArray(part)
      ? (part as unknown[])
      : Object.fromEntries(Object.entries(part).sort(([a], [b]) => a.localeCompare(b)));
  });
}

function isPlain(value: unknown): value is string | number | boolean {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

/**
 * A text that is equal for two settings whose grammar read the same. It holds secrets as written, so it is for
 * comparing, never for showing. With `schema`, filters count as the same where their values match.
 */
export function parsedMeaning({ entry, directive, value }: Setting, schema?: Schema): string {
  if (value !== undefined && isDirective(entry, 'access', 'limits', 'sizelimit', 'timelimit'))
    return serialized(value, schema);
  const words = directive.args.map((word) => word.value);
  const isFullyParsed =
    entry.secret === undefined &&
    (isPlain(value)
      ? words.length <= 1
      : Array.isArray(value) && value.length === words.length && value.every(isPlain));
  return JSON.stringify(
    isFullyParsed ? value : entry.family ? [directive.keyword.value.toLowerCase(), ...words] : words,
  );
}
