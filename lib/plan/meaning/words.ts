// Normal forms of single words. Each gives the word back as it is where it cannot read it.
import { parseInteger } from '@/lib/config/grammars/numbers';
import { formatAuthzRule, parseAuthzRule } from '@/lib/ldap/authz-rule';
import { formatFilter, parseFilter } from '@/lib/ldap/filter/filter';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { normalFilter } from '@/lib/ldap/filter/normal-filter';
import type { Schema } from '@/lib/ldap/schema/schema';
import { parseLdapUrl } from '@/lib/ldap/url';

export type Normal = (word: string, schema: Schema) => string;

export const DEFAULT_PORTS: Readonly<Record<string, number>> = { ldap: 389, ldaps: 636 };
const UNITS: Readonly<Record<string, number>> = { d: 86400, h: 3600, m: 60, s: 1, '': 1 };

export const asWritten: Normal = (word) => word;
export const lower: Normal = (word) => word.toLowerCase();
export const number: Normal = (word) => String(parseInteger(word, true) ?? word.toLowerCase());
export const decimal: Normal = (word) => String(parseInteger(word, false) ?? word.toLowerCase());

/** `90`, `1m30s`, syncrepl's `00:00:01:30` or accesslog's `0+00:01:30`, as seconds. */
export const time: Normal = (word) => {
  const clock = /^(\d+):(\d+):(\d+):(\d+)$/.exec(word) ?? /^(?:(\d+)\+)?(\d+):(\d+)(?::(\d+))?$/.exec(word);
  const spelt = clock ? `${clock[1] ?? 0}d${clock[2]}h${clock[3]}m${clock[4] ?? 0}s` : word;
  if (!/^(\d+[dhms])*\d*$/.test(spelt)) return word.toLowerCase();
  const parts = [...spelt.matchAll(/(\d+)([dhms]?)/g)];
  return String(parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNITS[unit] ?? 1), 0));
};

export const dn: Normal = (word, schema) => {
  const normal = normalizeDn(word, schema);
  return normal.ok ? normal.value : word.toLowerCase();
};

/** An attribute or a class. */
export const schemaName: Normal = (word, schema) =>
  (schema.describe(word)?.name ?? schema.objectClass(word)?.name ?? word).toLowerCase();

export const filter: Normal = (word, schema) => {
  const parsed = parseFilter(word);
  return parsed.ok ? formatFilter(normalFilter(parsed.value, schema)) : word;
};

export const url: Normal = (word, schema) => {
  const parsed = parseLdapUrl(word);
  if (!parsed.ok) return word;
  const { scheme, host, port, attributes, scope, extensions } = parsed.value;
  return JSON.stringify([
    ...[scheme, scheme === 'ldapi' ? host : host.toLowerCase(), port || DEFAULT_PORTS[scheme]],
    ...[dn(parsed.value.dn, schema), attributes.map((name) => schemaName(name, schema)), scope],
    ...[filter(parsed.value.filter ?? '', schema), extensions],
  ]);
};

export const authzRule: Normal = (word, schema) => {
  const rule = parseAuthzRule(word, schema);
  return rule.ok
    ? url(formatAuthzRule(rule.value, 'normal'), schema).replace(/^group\/groupOfNames(\/member)?:/, 'group:')
    : word;
};

export function listOf(normal: Normal, separator = /[\s,]+/): Normal {
  return (word, schema) =>
    word
      .split(separator)
      .filter(Boolean)
      .map((part) => normal(part, schema))
      .join();
}

export function setOf(normal: Normal, separator = /[\s,]+/): Normal {
  return (word, schema) =>
    [...new Set(listOf(normal, separator)(word, schema).split(','))].filter(Boolean).sort().join();
}

/** Any case, where some words stand for one or more others. */
export function synonyms(meanings: Readonly<Record<string, string>>): Normal {
  const known = new Map(Object.entries(meanings));
  return (word) => known.get(word.toLowerCase()) ?? word.toLowerCase();
}
