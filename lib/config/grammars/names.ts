// Word parsers for DNs, filters, URLs and the names that the schema defines.
import { parseDn } from '@/lib/ldap/dn/dn';
import { type NormalDn, type Scope, isWithin, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { type Filter, parseFilter } from '@/lib/ldap/filter/filter';
import type { Parsed } from '@/lib/ldap/parsed';
import { type Pattern, compilePattern } from '@/lib/ldap/pattern/pattern';
import { findDefiners } from '@/lib/ldap/schema/builtin';
import { factsOf } from '@/lib/ldap/schema/facts';
import type { AttributeDescription, ObjectClass } from '@/lib/ldap/schema/types';
import { type LdapUrl, parseLdapUrl } from '@/lib/ldap/url';
import type { LoaderCode } from '../codes';
import type { GrammarContext } from '../grammar';
import { type Release, isAtLeast } from '../release';
import { withSuggestion } from '../suggest';
import type { Word } from '../syntax/types';
import { opaqueWord, sliceWord } from '../syntax/word';
import { type WordParser, allOrNone, isTooNew, listOfWords, wordParser, withWordCheck } from './combinators';

export function valueOrReport<T>(
  result: Parsed<T>,
  word: Word,
  context: GrammarContext,
  code: LoaderCode,
): T | undefined {
  if (result.ok) return result.value;
  const { start, end, message } = result.error;
  context.error(code, end > start ? word.spanOf(start, end) : word.span, message);
  return undefined;
}

function* attributeNames({ schema }: GrammarContext): Iterable<string> {
  for (const type of schema.attributeTypes) yield* type.names;
}

function* classNames({ schema }: GrammarContext): Iterable<string> {
  for (const definition of schema.objectClasses) yield* definition.names;
}

/** Says which schema, module or type of database has an attribute or class in a release, if any does. */
export function adviceOnDefiners(name: string, release: Release): string | undefined {
  const { schemas, modules, databases } = findDefiners(name, release);
  const definers = [
    ...schemas.filter((each) => each !== 'msuser' || schemas.length === 1).map((each) => `${each}.schema`),
    ...modules.map((each) => `the module ${each}`),
    ...databases.map((each) => `the first ${each} database`),
  ];
  if (definers.length === 0) return undefined;
  const needs = factsOf('databases', release).get(databases[0] ?? '')?.needs ?? [];
  return `It comes with ${listOfWords(definers)}${needs.map((module) => `, if ${module} is loaded before that`).join('')}.`;
}

/** Reports a name that the schema lacks. It names the schema or module that defines it, or else a similar name. */
export function reportUnknown(kind: 'attribute' | 'class', word: Word, context: GrammarContext): void {
  const message = `The schema read so far has no ${kind === 'class' ? 'object class' : kind} "${word.value}".`;
  const advice = adviceOnDefiners(word.value, context.release);
  const code = `unknown-${kind}` as const;
  if (advice) context.unknownName(code, word.span, `${message} ${advice}`);
  else {
    const candidates = context.suggests ? (kind === 'class' ? classNames : attributeNames)(context) : [];
    context.unknownName(code, word.span, ...withSuggestion(message, word, candidates));
  }
}

export const attribute: WordParser<AttributeDescription> = wordParser(
  (word, context) => {
    const description = context.schema.describe(word.value);
    if (description) return description;
    const [type = ''] = word.value.split(';');
    if (!context.schema.attributeType(type))
      reportUnknown('attribute', sliceWord(word, 0, type.length), context);
    else valueOrReport(context.schema.parseDescription(word.value), word, context, 'unknown-attribute');
    return undefined;
  },
  () => ({ names: ['attribute'] }),
);

export const objectClass: WordParser<ObjectClass> = wordParser(
  (word, context) => {
    const found = context.schema.objectClass(word.value);
    if (!found) reportUnknown('class', word, context);
    return found;
  },
  () => ({ names: ['class'] }),
);

/** An attribute, or an object class (also after `@`, `+` or `!`) that stands for its attributes. */
export const attributeOrClass: WordParser<AttributeDescription | ObjectClass> = wordParser<
  AttributeDescription | ObjectClass
>(
  (word, context) => {
    if (/^[@+!]/.test(word.value)) return objectClass(sliceWord(word, 1), context);
    if (word.value.startsWith('-')) return attribute(sliceWord(word, 1), context);
    return (
      context.schema.describe(word.value) ??
      context.schema.objectClass(word.value) ??
      attribute(word, context)
    );
  },
  (partial) => (/^[@+!]/.test(partial) ? { names: ['class'], offset: 1 } : { names: ['attribute'] }),
);

function unknownTypeIn(word: Word, { schema }: GrammarContext): Word | undefined {
  const parsed = parseDn(word.value);
  const ava = parsed.ok ? parsed.value.flat().find(({ type }) => !schema.attributeType(type)) : undefined;
  return ava && sliceWord(word, ava.start, ava.start + ava.type.length);
}

export const dn: WordParser<NormalDn> = wordParser(
  (word, context) => {
    const result = normalizeDn(word.value, context.schema);
    const unknownType = result.ok ? undefined : unknownTypeIn(word, context);
    if (!unknownType) return valueOrReport(result, word, context, 'invalid-dn');
    attribute(unknownType, context);
    // A missing include may define the attribute, so the DN is still returned.
    const loose = normalizeDn(word.value, context.schema, { allowUnknown: true });
    return loose.ok ? loose.value : undefined;
  },
  () => ({ names: ['dn'] }),
);

/** A database whose suffix line could not be read may hold any DN. */
export function isInDatabase(name: NormalDn, { database }: GrammarContext): boolean {
  if (!database) return false;
  if (database.isPartial || database.suffixes.some((suffix) => isWithin(name, suffix))) return true;
  return database.settings.some(({ entry, value }) => entry.name === 'suffix' && value === undefined);
}

export const dnInDatabase = withWordCheck(
  dn,
  (name, context) =>
    !isInDatabase(name, context) && "This DN must lie within the database's suffix, set before it.",
);

export const filter: WordParser<Filter> = wordParser(
  (word, context) => valueOrReport(parseFilter(word.value), word, context, 'invalid-filter'),
  (partial) => ({ names: ['attribute'], offset: partial.lastIndexOf('(') + 1 }),
);

export const caseExactPattern: WordParser<Pattern> = (word, context) =>
  valueOrReport(compilePattern(word.value, { ignoreCase: false }), word, context, 'invalid-pattern');

export const pattern: WordParser<Pattern> = (word, context) =>
  valueOrReport(compilePattern(word.value), word, context, 'invalid-pattern');

const PROXIED_SCHEME = /^<?(?:url:)?(pldaps?:\/\/)/i;

export const ldapUrl: WordParser<LdapUrl> = wordParser(
  (word, context) => {
    const proxied = PROXIED_SCHEME.exec(word.value)?.[1];
    if (proxied && isTooNew(proxied, '2.5', word, context)) return undefined;
    return valueOrReport(parseLdapUrl(word.value), word, context, 'invalid-url');
  },
  () => ({ words: ['ldap://', 'ldaps://', 'ldapi://'] }),
);

export function hasLdapScheme(text: string, release: Release): boolean {
  return /^<?(url:)?ldap[si]?:\/\//i.test(text) || (PROXIED_SCHEME.test(text) && isAtLeast(release, '2.5'));
}

/** A decoded part of a URL. It has its own span if it is written without escapes, and else the URL's. */
export function partOfUrl(url: Word, part: string): Word {
  const at = url.value.indexOf(part, url.value.indexOf('//') + 2);
  return at < 0 || part === '' ? opaqueWord(part, url.span) : sliceWord(url, at, at + part.length);
}

interface LocalUrlRules {
  /** Reads the URL's DN, if it has one. */
  readonly base?: WordParser<NormalDn>;
  readonly attributes: 'required' | 'allowed' | 'refused';
  readonly filter?: WordParser<Filter | string>;
}

/** The search that an `ldap:///` URL names. A part that the URL leaves out is undefined. */
export interface LocalSearch {
  readonly base: NormalDn | undefined;
  readonly attributes: readonly AttributeDescription[];
  readonly scope: Scope | undefined;
  /** A text where slapd accepts a broken filter, and fails when it uses it. */
  readonly filter: Filter | string | undefined;
  readonly extensions: readonly string[];
}

/** An `ldap:///` URL that names a search in this server. */
export function localUrl(rules: LocalUrlRules): WordParser<LocalSearch> {
  return wordParser(
    (word, context) => {
      const url = ldapUrl(word, context);
      if (!url) return undefined;
      const names = url.attributes;
      const problem =
        (url.host && 'This URL must not name a host: write ldap:/// with three slashes.') ||
        (rules.attributes === 'refused' && names.length > 0 && 'This URL must not list attributes.') ||
        (rules.attributes === 'required' && names.length === 0 && 'This URL must list an attribute.');
      if (problem) {
        context.error('invalid-url', word.span, problem);
        return undefined;
      }
      const base = url.dn ? (rules.base ?? dn)(partOfUrl(word, url.dn), context) : undefined;
      const test = url.filter ? (rules.filter ?? filter)(partOfUrl(word, url.filter), context) : undefined;
      const attributes = allOrNone(names.map((name) => attribute(partOfUrl(word, name), context)));
      if (!attributes || (url.dn && base === undefined) || (url.filter && test === undefined))
        return undefined;
      return { base, attributes, scope: url.scope, filter: test, extensions: url.extensions };
    },
    () => ({ words: ['ldap:///'] }),
  );
}

const DN_SYNTAXES = ['1.3.6.1.4.1.1466.115.121.1.12', '1.3.6.1.4.1.1466.115.121.1.34'];

export const dnAttribute = withWordCheck(
  attribute,
  ({ type }) => !DN_SYNTAXES.includes(type.syntax.oid) && `${type.name} does not hold DNs.`,
);

export const urlAttribute = withWordCheck(attribute, ({ type }) => {
  let ancestor: typeof type | undefined = type;
  while (ancestor && ancestor.name !== 'labeledURI') ancestor = ancestor.superior;
  return !ancestor && `${type.name} is not a subtype of labeledURI, as memberURL is.`;
});
