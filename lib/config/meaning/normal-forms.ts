// slapd respells each value when it converts a slapd.conf. A row's `normalForm` makes both spellings equal.
import type { Schema } from '@/lib/ldap/schema/schema';
import { certificateCheck, keepalive, normalOptions, tlsVersion } from './normal-options';
import {
  type NormalWord,
  asWritten,
  authzRule,
  decimal,
  dn,
  filter,
  listOf,
  lower,
  number,
  schemaName,
  setOf,
  synonyms,
  time,
  url,
} from './normal-words';

export type NormalForm = (words: readonly string[], schema: Schema) => string[];

/** Normalises each word by its position. The last function applies to all further words. */
function byPosition(...normals: NormalWord[]): NormalForm {
  return (words, schema) =>
    words.map((word, at) => (normals[at] ?? normals.at(-1) ?? asWritten)(word, schema));
}

/** Trailing zeros are what slapd fills in for optional numbers. */
function withoutTrailingZeros(form: NormalForm): NormalForm {
  return (words, schema) => {
    const normal = form(words, schema);
    return normal.slice(0, normal.findLastIndex((word) => word !== '0') + 1);
  };
}

const names = setOf(schemaName);
const yesOrNo = synonyms({ true: 'yes', false: 'no' });
const nameOrUrl: NormalWord = (word, schema) =>
  /^ldap:/i.test(word) ? url(word, schema) : word.replace(/[\w;.-]+/g, (name) => schemaName(name, schema));
const loggedOperations = setOf(
  synonyms({
    ...{ reads: 'compare,search', writes: 'add,delete,modify,modrdn', session: 'abandon,bind,unbind' },
    all: 'compare,search,add,delete,modify,modrdn,abandon,bind,unbind,extended,unknown',
  }),
  /\|/,
);

const fileMode: NormalWord = (word, schema) =>
  word.startsWith('-')
    ? String(parseInt(word.slice(1).replace(/[a-z]/g, '1').replaceAll('-', '0'), 2))
    : number(word, schema);

const TIMED_OPERATIONS = ['bind', 'add', 'delete', 'modrdn', 'modify', 'compare', 'search'];

export const TIMEOUTS: NormalForm = (words, schema) => {
  const seconds = new Map<string, string>();
  for (const word of words) {
    const [value = '', operation] = word.toLowerCase().split('=').reverse();
    for (const each of operation ? [operation] : TIMED_OPERATIONS) seconds.set(each, number(value, schema));
  }
  return [...seconds].flatMap(([operation, value]) => (value === '0' ? [] : `${operation}=${value}`)).sort();
};

export const CONSTRAINT: NormalForm = ([attributes = '', kind = '', ...rest], schema) => [
  names(attributes, schema),
  kind.toLowerCase(),
  ...rest.map((word, at) => {
    if (at > 0) return word.replace(/^restrict=(.*)/is, (_all, where: string) => url(where, schema));
    return /^uri$/i.test(kind)
      ? url(word, schema)
      : /^(size|count)$/i.test(kind)
        ? number(word, schema)
        : word;
  }),
];

/** Without a method, slapd makes no use of the options. */
export const BIND_OPTIONS: NormalForm = (words, schema) =>
  words.some((word) => /^bindmethod=(?!none)/i.test(word)) ? ['bind', ...normalOptions(words, schema)] : [];

export const CONNECTION_OPTIONS: NormalForm = normalOptions;
export const URLS: NormalForm = (words, schema) => [
  listOf(url, /\s+|,(?=ldap[si]?:)/i)(words.join(' '), schema),
];

export const NUMBERS = byPosition(number);
export const DECIMALS = byPosition(decimal);
export const TIMES = byPosition(time);
export const YES_OR_NO = byPosition(yesOrNo);
export const FILTER = byPosition(filter);
export const SCHEMA_NAMES = byPosition(schemaName);
/** Each word is a set of attributes or classes. */
export const NAME_SETS = byPosition(names);
export const NAMES_OR_URLS = byPosition(nameOrUrl);

export const AUTHZ_RULE = byPosition(authzRule);
export const AUTHZ_POLICY = byPosition(synonyms({ both: 'any' }));
export const SERVER_ID = byPosition(number, url);
export const SASL_PROPERTIES = byPosition(setOf((word) => word.toLowerCase().replace(/^minssf=0$/, '')));
export const CERTIFICATE_CHECK = byPosition(certificateCheck);
export const TLS_VERSION = byPosition(tlsVersion);
export const OPERATIONS = byPosition(
  synonyms({
    modrdn: 'rename',
    read: 'search,compare',
    write: 'add,delete,modify,rename',
    all: 'bind,search,compare,add,delete,modify,rename,extended',
  }),
);
export const FILE_MODE = byPosition(fileMode);
export const KEEPALIVE = byPosition(keepalive);
export const QUARANTINE = byPosition(listOf(time, /[,;]/));
export const NAME_MAP = byPosition(lower, schemaName);
export const LOG_OPERATIONS = byPosition(loggedOperations);
export const LOG_BASE = byPosition(loggedOperations, dn);
export const COLLECT_INFO = byPosition(dn, names);
export const VALUE_SORT = byPosition(schemaName, dn, lower);
export const CACHE = byPosition(lower, decimal, decimal, decimal, time);
export const CACHE_ATTRIBUTE_SET = byPosition(decimal, schemaName);
export const CACHE_TEMPLATE = withoutTrailingZeros(byPosition(nameOrUrl, decimal, time));
export const CACHE_BIND = byPosition(nameOrUrl, decimal, time, lower, dn);
