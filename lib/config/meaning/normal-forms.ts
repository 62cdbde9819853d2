// slapd respells each value when it converts a slapd.conf. A row's `normalForm` makes both spellings equal.
import type { Schema } from '@/lib/ldap/schema/schema';
import { normalCertificateCheck, normalKeepalive, normalOptions, normalTlsVersion } from './normal-options';
import {
  type NormalWord,
  asWritten,
  normalAuthzRule,
  normalDecimal,
  normalDnWord,
  normalFilterWord,
  normalList,
  lower,
  normalNumber,
  normalSchemaName,
  normalSet,
  synonyms,
  normalTime,
  normalUrl,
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

const names = normalSet(normalSchemaName);
const yesOrNo = synonyms({ true: 'yes', false: 'no' });
const nameOrUrl: NormalWord = (word, schema) =>
  /^ldap:/i.test(word)
    ? normalUrl(word, schema)
    : word.replace(/[\w;.-]+/g, (name) => normalSchemaName(name, schema));
const loggedOperations = normalSet(
  synonyms({
    ...{ reads: 'compare,search', writes: 'add,delete,modify,modrdn', session: 'abandon,bind,unbind' },
    all: 'compare,search,add,delete,modify,modrdn,abandon,bind,unbind,extended,unknown',
  }),
  /\|/,
);

const fileMode: NormalWord = (word, schema) =>
  word.startsWith('-')
    ? String(parseInt(word.slice(1).replace(/[a-z]/g, '1').replaceAll('-', '0'), 2))
    : normalNumber(word, schema);

const TIMED_OPERATIONS = ['bind', 'add', 'delete', 'modrdn', 'modify', 'compare', 'search'];

export const TIMEOUTS: NormalForm = (words, schema) => {
  const seconds = new Map<string, string>();
  for (const word of words) {
    const [value = '', operation] = word.toLowerCase().split('=').reverse();
    for (const each of operation ? [operation] : TIMED_OPERATIONS)
      seconds.set(each, normalNumber(value, schema));
  }
  return [...seconds].flatMap(([operation, value]) => (value === '0' ? [] : `${operation}=${value}`)).sort();
};

export const CONSTRAINT: NormalForm = ([attributes = '', kind = '', ...rest], schema) => [
  names(attributes, schema),
  kind.toLowerCase(),
  ...rest.map((word, at) => {
    if (at > 0) return word.replace(/^restrict=(.*)/is, (_all, where: string) => normalUrl(where, schema));
    return /^uri$/i.test(kind)
      ? normalUrl(word, schema)
      : /^(size|count)$/i.test(kind)
        ? normalNumber(word, schema)
        : word;
  }),
];

/** Without a method, slapd makes no use of the options. */
export const ACL_BIND: NormalForm = (words, schema) =>
  words.some((word) => /^bindmethod=(?!none)/i.test(word)) ? ['bind', ...normalOptions(words, schema)] : [];

export const CONNECTION_OPTIONS: NormalForm = normalOptions;
export const URLS: NormalForm = (words, schema) => [
  normalList(normalUrl, /\s+|,(?=ldap[si]?:)/i)(words.join(' '), schema),
];

export const NUMBERS = byPosition(normalNumber);
export const DECIMALS = byPosition(normalDecimal);
export const TIMES = byPosition(normalTime);
export const YES_OR_NO = byPosition(yesOrNo);
export const FILTER = byPosition(normalFilterWord);
export const SCHEMA_NAMES = byPosition(normalSchemaName);
/** Each word is a set of attributes or classes. */
export const NAME_SETS = byPosition(names);
export const NAMES_OR_URLS = byPosition(nameOrUrl);

export const AUTHZ_RULE = byPosition(normalAuthzRule);
export const AUTHZ_POLICY = byPosition(synonyms({ both: 'any' }));
export const SERVER_ID = byPosition(normalNumber, normalUrl);
export const SASL_PROPERTIES = byPosition(normalSet((word) => word.toLowerCase().replace(/^minssf=0$/, '')));
export const CERTIFICATE_CHECK = byPosition(normalCertificateCheck);
export const TLS_VERSION = byPosition(normalTlsVersion);
export const RESTRICTED_OPERATIONS = byPosition(
  synonyms({
    modrdn: 'rename',
    read: 'search,compare',
    write: 'add,delete,modify,rename',
    all: 'bind,search,compare,add,delete,modify,rename,extended',
  }),
);
export const FILE_MODE = byPosition(fileMode);
export const KEEPALIVE = byPosition(normalKeepalive);
export const QUARANTINE = byPosition(normalList(normalTime, /[,;]/));
export const NAME_MAP = byPosition(lower, normalSchemaName);
export const LOG_OPERATIONS = byPosition(loggedOperations);
export const LOG_BASE = byPosition(loggedOperations, normalDnWord);
export const COLLECT_INFO = byPosition(normalDnWord, names);
export const VALUE_SORT = byPosition(normalSchemaName, normalDnWord, lower);
export const CACHE = byPosition(lower, normalDecimal, normalDecimal, normalDecimal, normalTime);
export const CACHE_ATTRIBUTE_SET = byPosition(normalDecimal, normalSchemaName);
export const CACHE_TEMPLATE = withoutTrailingZeros(byPosition(nameOrUrl, normalDecimal, normalTime));
export const CACHE_BIND = byPosition(nameOrUrl, normalDecimal, normalTime, lower, normalDnWord);
