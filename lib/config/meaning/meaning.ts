import { type Filter, formatFilter } from '@/lib/ldap/filter/filter';
import { normalFilter } from '@/lib/ldap/filter/normal-filter';
import { Pattern } from '@/lib/ldap/pattern/pattern';
import type { Schema } from '@/lib/ldap/schema/schema';
import { indexGrammar } from '../grammars/storage';
import { accessGrammar } from '../grammars/access/grammar';
import { limitsGrammar, sizeLimitGrammar, timeLimitGrammar } from '../grammars/core/limits';
import type { Setting } from '../model/types';

const STRUCTURED = new Set<unknown>([accessGrammar, limitsGrammar, sizeLimitGrammar, timeLimitGrammar]);

/** A parsed value as text, without the places at which it was written. */
function spelledOut(value: unknown, schema: Schema | undefined): string {
  return JSON.stringify(value, (field, part: unknown) => {
    if (field === 'span' || field === 'targetSpan') return undefined;
    if (typeof part === 'bigint') return String(part);
    if (part instanceof Pattern) return part.source;
    if (typeof part !== 'object' || part === null) return part;
    if (field === 'filter' && 'kind' in part)
      return formatFilter(schema ? normalFilter(part as Filter, schema) : (part as Filter));
    // All conditions of a clause must hold, in whatever order.
    if (field === 'conditions' && Array.isArray(part))
      return part.map((each) => spelledOut(each, schema)).sort();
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
 * Texts that are equal for two settings that do the same, however they are spelled. An index has one for each
 * attribute. They hold secrets as written, so they are for comparing, never for showing. With `schema`, filters
 * count as the same where their values match.
 */
export function meaningOf({ entry, directive, value }: Setting, schema?: Schema): string[] {
  if (value !== undefined && STRUCTURED.has(entry.grammar)) return [spelledOut(value, schema)];
  if (value !== undefined && entry.grammar === indexGrammar) {
    const { attributes, kinds } = value as NonNullable<ReturnType<typeof indexGrammar>>;
    if (attributes.length > 0) return attributes.map(({ name }) => `${name} ${kinds.toSorted().join()}`);
  }
  const words = directive.args.map((word) => word.value);
  const isRead =
    entry.secret === undefined &&
    (isPlain(value)
      ? words.length <= 1
      : Array.isArray(value) && value.length === words.length && value.every(isPlain));
  return [
    JSON.stringify(isRead ? value : entry.family ? [directive.keyword.value.toLowerCase(), ...words] : words),
  ];
}
