// When slapd converts a slapd.conf, it writes each value in its own way. These forms are the same for both ways.
import type { CatalogEntry } from '@/lib/config/catalog/types';
import type { Schema } from '@/lib/ldap/schema/schema';
import { certificateCheck, keepalive, optionsMeaning, tlsVersion } from './options';
import {
  type Normal,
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
} from './words';

type Spelling = (words: readonly string[], schema: Schema) => string[];

/** One form for each position. The last holds for all further words. */
function inTurn(...normals: Normal[]): Spelling {
  return (words, schema) =>
    words.map((word, at) => (normals[at] ?? normals.at(-1) ?? asWritten)(word, schema));
}

/** Trailing zeros are what slapd fills in for optional numbers. */
function padded(spelling: Spelling): Spelling {
  return (words, schema) => {
    const normal = spelling(words, schema);
    return normal.slice(0, normal.findLastIndex((word) => word !== '0') + 1);
  };
}

const names = setOf(schemaName);
const yesOrNo = synonyms({ true: 'yes', false: 'no' });
const nameOrUrl: Normal = (word, schema) =>
  /^ldap:/i.test(word) ? url(word, schema) : word.replace(/[\w;.-]+/g, (name) => schemaName(name, schema));
const loggedOperations = setOf(
  synonyms({
    ...{ reads: 'compare,search', writes: 'add,delete,modify,modrdn', session: 'abandon,bind,unbind' },
    all: 'compare,search,add,delete,modify,modrdn,abandon,bind,unbind,extended,unknown',
  }),
  /\|/,
);

const fileMode: Normal = (word, schema) =>
  word.startsWith('-')
    ? String(parseInt(word.slice(1).replace(/[a-z]/g, '1').replaceAll('-', '0'), 2))
    : number(word, schema);

const TIMED_OPERATIONS = ['bind', 'add', 'delete', 'modrdn', 'modify', 'compare', 'search'];

const timeouts: Spelling = (words, schema) => {
  const seconds = new Map<string, string>();
  for (const word of words) {
    const [value = '', operation] = word.toLowerCase().split('=').reverse();
    for (const each of operation ? [operation] : TIMED_OPERATIONS) seconds.set(each, number(value, schema));
  }
  return [...seconds].flatMap(([operation, value]) => (value === '0' ? [] : `${operation}=${value}`)).sort();
};

const constraint: Spelling = ([attributes = '', kind = '', ...rest], schema) => [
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
const bindOptions: Spelling = (words, schema) =>
  words.some((word) => /^bindmethod=(?!none)/i.test(word)) ? ['bind', ...optionsMeaning(words, schema)] : [];

const SPELLINGS = new Map<string, Spelling>(
  Object.entries({
    'syncrepl tls remoteauth_tls idassert-bind': optionsMeaning,
    'acl-bind': bindOptions,
    'idassert-authzFrom idassert-passThru': inTurn(authzRule),
    'uri referral updateref': (words: readonly string[], schema: Schema) => [
      listOf(url, /\s+|,(?=ldap[si]?:)/i)(words.join(' '), schema),
    ],
    serverID: inTurn(number, url),
    'sasl-secprops': inTurn(setOf((word) => word.toLowerCase().replace(/^minssf=0$/, ''))),
    'authz-policy': inTurn(synonyms({ both: 'any' })),
    TLSVerifyClient: inTurn(certificateCheck),
    TLSProtocolMin: inTurn(tlsVersion),
    'sortvals refint_attributes unique_attributes unique_ignore logoldattr extra_attrs translucent_local translucent_remote':
      inTurn(names),
    restrict: inTurn(
      synonyms({
        modrdn: 'rename',
        read: 'search,compare',
        write: 'add,delete,modify,rename',
        all: 'bind,search,compare,add,delete,modify,rename,extended',
      }),
    ),
    checkpoint: inTurn(number),
    'syncprov-checkpoint': inTurn(decimal),
    mode: inTurn(fileMode),
    keepalive: inTurn(keepalive),
    timeout: timeouts,
    quarantine: inTurn(listOf(time, /[,;]/)),
    't-f-support rwm-t-f-support': inTurn(yesOrNo),
    'map rwm-map': inTurn(lower, schemaName),
    logops: inTurn(loggedOperations),
    logbase: inTurn(loggedOperations, dn),
    logold: inTurn(filter),
    logpurge: inTurn(time),
    'memberof-group-oc memberof-member-ad memberof-memberof-ad attrpair autogroup-attrset autogroup-memberof-ad':
      inTurn(schemaName),
    'remoteauth_dn_attribute remoteauth_domain_attribute': inTurn(schemaName),
    'dynlist-attrset': inTurn(nameOrUrl),
    constraint_attribute: constraint,
    collectinfo: inTurn(dn, names),
    'valsort-attr': inTurn(schemaName, dn, lower),
    'dds-max-ttl dds-min-ttl dds-default-ttl dds-interval dds-tolerance': inTurn(time),
    pcache: inTurn(lower, decimal, decimal, decimal, time),
    pcacheAttrset: inTurn(decimal, schemaName),
    pcacheTemplate: padded(inTurn(nameOrUrl, decimal, time)),
    pcacheBind: inTurn(nameOrUrl, decimal, time, lower, dn),
  }).flatMap(([directives, spelling]) => directives.split(' ').map((name) => [name, spelling] as const)),
);

/** The chain overlay has the directives of the ldap backend, behind a prefix. */
export function plainName({ name }: CatalogEntry): string {
  return name.replace(/^chain-/, '');
}

export function takesBindOptions(entry: CatalogEntry): boolean {
  return /^(syncrepl|tls|remoteauth_tls|idassert-bind|acl-bind)$/.test(plainName(entry));
}

/** Undefined where the directive's own grammar says all that its words mean. */
export function normalWords(
  entry: CatalogEntry,
  words: readonly string[],
  schema: Schema,
): string[] | undefined {
  return SPELLINGS.get(plainName(entry))?.(words, schema);
}
