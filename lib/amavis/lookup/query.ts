// The one search that amavis sends for an address.
import type { Scope } from '@/lib/ldap/dn/normal-dn';
import { type Filter, parseFilter } from '@/lib/ldap/filter/filter';
import { type Parsed, failed } from '@/lib/ldap/parsed';
import { hexEscape } from '@/lib/ldap/value';
import type { LookupQuestion } from '../question';
import { type LookupKey, type LocalListing, findLocalListing, keysOf, readAddress } from './keys';

export interface AmavisQuery {
  readonly keys: readonly LookupKey[];
  readonly base: string;
  readonly scope: Scope;
  /** The filter exactly as amavis logs it. */
  readonly filter: string;
  /** The attributes that are tested with `%m`, in the filter's order. */
  readonly keyAttributes: readonly string[];
  readonly listing: LocalListing | undefined;
}

const KEY_TEST = /\(([^(=]+)=%m\)/g;
const CONTROLS = /[^ -\u{10ffff}]/gu;

const inHex = (character: string): string => hexEscape(character).toLowerCase();

/** Escapes a key for a filter. amavis also compares the escaped keys with unescaped values when it ranks entries. */
export function escapeKey(key: string): string {
  return key.replace(/[\\()*]/g, inHex).replace(CONTROLS, inHex);
}

function escapeInDn(value: string): string {
  return value
    .replace(/[\\",=+<>#;]/g, '\\$&')
    .replace(CONTROLS, inHex)
    .replace(/^ +| +$/g, (spaces) => '\\20'.repeat(spaces.length));
}

export function keyAttributesOf(queryFilter: string): string[] {
  return [...queryFilter.matchAll(KEY_TEST)].map(([, attribute = '']) => attribute);
}

/** `values` go in as they are, so they must be escaped. */
export function fillFilter(queryFilter: string, values: readonly string[]): string {
  return queryFilter.replace(
    KEY_TEST,
    (_, attribute: string) => `(|${values.map((value) => `(${attribute}=${value})`).join('')})`,
  );
}

/** Perl's client allows more spaces than libldap, and supplies the outer parentheses. */
export function parseSentFilter(filter: string): Parsed<Filter> {
  const text = filter.trimStart();
  return parseFilter(
    (text.startsWith('(') ? text : `(${text})`)
      .replace(/(?<!\\)\)\s+/g, ')')
      .replace(/(?<!\\)\(\s*([\w;.:-]+)\s*(?=[~<>]?=)/g, '($1'),
  );
}

export function parseQueryFilter(queryFilter: string): Parsed<Filter> {
  if (queryFilter.includes('%m')) return parseSentFilter(queryFilter);
  return failed('The filter needs `%m`, as in `(mail=%m)`.', 0, queryFilter.length);
}

export function queryFor(question: LookupQuestion, base: string): AmavisQuery {
  const { address, queryFilter, localpartIsCaseSensitive, scope } = question;
  const listing = findLocalListing(address, question.localDomains, localpartIsCaseSensitive);
  const keys = keysOf(address, question, listing?.isLocal ?? false);
  const { domain } = readAddress(address, localpartIsCaseSensitive);
  return {
    keys,
    base: domain === undefined ? base : base.replaceAll('%d', () => escapeInDn(domain)),
    scope,
    filter: fillFilter(
      queryFilter,
      keys.map(({ text }) => escapeKey(text)),
    ),
    keyAttributes: keyAttributesOf(queryFilter),
    listing,
  };
}
