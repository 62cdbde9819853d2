// Normal forms of single words. A word that cannot be parsed is returned as it is.
import { formatAuthzRule, parseAuthzRule } from '@/lib/ldap/authz-rule';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { formatFilter, parseFilter } from '@/lib/ldap/filter/filter';
import { normalFilter } from '@/lib/ldap/filter/normal-filter';
import type { Schema } from '@/lib/ldap/schema/schema';
import { parseLdapUrl } from '@/lib/ldap/url';
import { parseInteger } from '../grammars/numbers';

export type NormalWord = (word: string, schema: Schema) => string;

export const DEFAULT_PORTS: Readonly<Record<string, number>> = { ldap: 389, ldaps: 636 };
const UNITS: Readonly<Record<string, number>> = { d: 86400, h: 3600, m: 60, s: 1, '': 1 };

export const asWritten: NormalWord = (word) => word;
export const lower: NormalWord = (word) => word.toLowerCase();
export const normalNumber: NormalWord = (word) => String(parseInteger(word, true) ?? word.toLowerCase());
export const normalDecimal: NormalWord = (word) => String(parseInteger(word, false) ?? word.toLowerCase());

/** `90`, `1m30s`, syncrepl's `00:00:01:30` or accesslog's `0+00:01:30`, as seconds. */
export const normalTime: NormalWord = (word) => {
  const clock = /^(\d+):(\d+):(\d+):(\d+)$/.exec(word) ?? /^(?:(\d+)\+)?(\d+):(\d+)(?::(\d+))?$/.exec(word);
  const spelt = clock ? `${clock[1] ?? 0}d${clock[2]}h${clock[3]}m${clock[4] ?? 0}s` : word;
  if (!/^(\d+[dhms])*\d*$/.test(spelt)) return word.toLowerCase();
  const parts = [...spelt.matchAll(/(\d+)([dhms]?)/g)];
  return String(parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNITS[unit] ?? 1), 0));
};

export const normalDnWord: NormalWord = (word, schema) => {
  const normal = normalizeDn(word, schema);
  return normal.ok ? normal.value : word.toLowerCase();
};

/** An attribute or a class. */
export const normalSchemaName: NormalWord = (word, schema) =>
  (schema.describe(word)?.name ?? schema.objectClass(word)?.name ?? word).toLowerCase();

export const normalFilterWord: NormalWord = (word, schema) => {
  const parsed = parseFilter(word);
  return parsed.ok ? formatFilter(normalFilter(parsed.value, schema)) : word;
};

export const normalUrl: NormalWord = (word, schema) => {
  const parsed = parseLdapUrl(word);
  if (!parsed.ok) return word;
  const { scheme, host, port, attributes, scope, extensions } = parsed.value;
  return JSON.stringify([
    ...[scheme, scheme === 'ldapi' ? host : host.toLowerCase(), port || DEFAULT_PORTS[scheme]],
    ...[
      normalDnWord(parsed.value.dn, schema),
      attributes.map((name) => normalSchemaName(name, schema)),
      scope,
    ],
    ...[normalFilterWord(parsed.value.filter ?? '', schema), extensions],
  ]);
};

export const normalAuthzRule: NormalWord = (word, schema) => {
  const rule = parseAuthzRule(word, schema);
  return rule.ok
    ? normalUrl(formatAuthzRule(rule.value, 'normal'), schema).replace(
        /^group\/groupOfNames(\/member)?:/,
        'group:',
      )
    : word;
};

export function normalList(normal: NormalWord, separator = /[\s,]+/): NormalWord {
  return (word, schema) =>
    word
      .split(separator)
      .filter(Boolean)
      .map((part) => normal(part, schema))
      .join();
}

export function normalSet(normal: NormalWord, separator = /[\s,]+/): NormalWord {
  return (word, schema) =>
    [...new Set(normalList(normal, separator)(word, schema).split(','))].filter(Boolean).sort().join();
}

/** Ignores case, and replaces each word that has an entry in `meanings`. */
export function synonyms(meanings: Readonly<Record<string, string>>): NormalWord {
  const known = new Map(Object.entries(meanings));
  return (word) => known.get(word.toLowerCase()) ?? word.toLowerCase();
}
