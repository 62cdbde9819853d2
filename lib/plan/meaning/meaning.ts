// What the values of an attribute do together, in their place.
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { parseInteger } from '@/lib/config/grammars/numbers';
import { meaningOf } from '@/lib/config/meaning/meaning';
import type { LimitsRule } from '@/lib/config/grammars/core/limits';
import { type ConfigNode, type Item, isOrdered, sameItems, textOf } from '../model/tree';
import { isDefault } from './defaults';
import { DEFAULT_LIMITS, commonItems, globalItems, isInheriting, limitsSetBy } from './inheritance';
import { indexesOf, ownMeaning, schemaOf, securityOf, wordsOf } from './items';
import { normalWords, takesBindOptions } from './spelling';
import { schemaName } from './words';

const LOG_LEVELS: Readonly<Record<string, number>> = {
  ...{ any: -1, trace: 1, packets: 2, args: 4, conns: 8, ber: 16, filter: 32, config: 64, acl: 128 },
  ...{ stats: 256, stats2: 512, shell: 1024, parse: 2048, pcache: 4096, sync: 16384, none: 32768 },
};
const GLOBAL_TLS = {
  ...{ tls_cacert: 'olcTLSCACertificateFile', tls_cacertdir: 'olcTLSCACertificatePath' },
  ...{ tls_cert: 'olcTLSCertificateFile', tls_key: 'olcTLSCertificateKeyFile' },
  ...{ tls_cipher_suite: 'olcTLSCipherSuite', tls_ecname: 'olcTLSECName', tls_crlcheck: 'olcTLSCRLCheck' },
};
/** Their words add up to one set, as do those of each directive that has a value for each word. */
const WORD_SETS = /^(require|extra_attrs|translucent_(local|remote))$/;

function limitsMeaning(items: readonly Item[], isRule = false): string {
  const hidesEstimate = items.flatMap(wordsOf).some((word) => /noestimate$/i.test(word));
  const limits = { ...DEFAULT_LIMITS, ...limitsSetBy(items) };
  for (const kind of ['size', 'time'] as const) {
    const [soft, hard] = [limits[`${kind}.soft`], limits[`${kind}.hard`]];
    // In a rule, slapd raises a hard limit to the soft one.
    const isRaised = isRule && typeof hard === 'number' && (soft === 'unlimited' || hard < Number(soft));
    if (hard === soft || isRaised) limits[`${kind}.hard`] = 'inherit';
  }
  return JSON.stringify([limits, hidesEstimate]);
}

/** slapd copies the global TLS settings into the options of a connection that it makes, where they are missing. */
function withoutGlobalTls(meaning: string, { root }: ConfigNode): string {
  const copies = Object.entries(GLOBAL_TLS).flatMap(([option, attribute]) =>
    root.items(attribute).map((item) => `${option}=${wordsOf(item).join(' ')}`),
  );
  return JSON.stringify((JSON.parse(meaning) as string[]).filter((option) => !copies.includes(option)));
}

/** One value's meaning. `place` is its entry in the tree whose global settings count. */
export function itemMeaning(item: Item, place: ConfigNode): string {
  const { statement } = item;
  if (statement?.entry && takesBindOptions(statement.entry)) return withoutGlobalTls(ownMeaning(item), place);
  if (statement?.entry?.name !== 'limits' || !statement.value) return ownMeaning(item);
  const value = { selector: (statement.value as LimitsRule).selector };
  const who = meaningOf({ entry: statement.entry, directive: statement.directive, value }).join();
  return (
    who +
    limitsMeaning([...globalItems(place, 'olcSizeLimit'), ...globalItems(place, 'olcTimeLimit'), item], true)
  );
}

function logMask(items: readonly Item[]): number {
  return items.flatMap(wordsOf).reduce((mask, word) => {
    const level = LOG_LEVELS[word.toLowerCase()] ?? Number(parseInteger(word, true));
    return level === 0 ? 0 : mask | level;
  }, 0);
}

function wordSet(entry: CatalogEntry, items: readonly Item[]): string[] {
  const words = items.flatMap((item) => normalWords(entry, wordsOf(item), schemaOf(item)) ?? wordsOf(item));
  return [...new Set(words.flatMap((word) => word.toLowerCase().split(',')))].sort();
}

function thresholds(item: Item): string[] {
  const [names = '', numbers] = wordsOf(item);
  return names.split(',').map((name) => `${schemaName(name, schemaOf(item))} ${numbers}`);
}

function listMeaning(entry: CatalogEntry, items: readonly Item[], place: ConfigNode): unknown {
  switch (entry.name) {
    case 'sizelimit':
    case 'timelimit':
      return limitsMeaning(items);
    case 'security':
      return [...securityOf(items)].sort();
    case 'index':
      return items.flatMap((item) => [...indexesOf(item)]).sort();
    case 'multival':
      return items.flatMap(thresholds).sort();
    case 'readonly':
      return items.some((item) => textOf(item) === 'TRUE');
    case 'loglevel':
      return logMask(items);
    case 'password-hash':
      return [...new Set(items.flatMap(wordsOf).map((word) => word.toUpperCase()))];
    case 'require':
      // slapd enforces the global conditions even after a database's `none`.
      return wordSet(entry, items).filter((word) => word !== 'none');
  }
  if (entry.form === 'each' || WORD_SETS.test(entry.name)) return wordSet(entry, items);
  const each = items.map((item) => itemMeaning(item, place));
  // slapd converts the consumers of a database in reverse, and their order does nothing.
  return (isOrdered({ entry }) && entry.name !== 'syncrepl') || entry.name === 'suffix' ? each : each.sort();
}

/** Whether the `wanted` values do what the `present` ones do, in `place`, whose tree gives the global settings. */
export function meansTheSame(
  name: string,
  present: readonly Item[],
  wanted: readonly Item[],
  place: ConfigNode,
): boolean {
  if (sameItems(present, wanted)) return true;
  const entry = place.entryOf(name);
  if (!entry) return sameItems(present.toSorted(byText), wanted.toSorted(byText));
  // Without a level, a server logs stats, or nothing once its last level is removed. slaptest writes 0 for none.
  if (entry.name === 'loglevel' && (present.length === 0 || wanted.length === 0))
    return wanted.length === 0 && [0, LOG_LEVELS.stats].includes(logMask(present));
  const sides = [present, wanted].map((items) => (items.length > 0 ? items : commonItems(place, name)));
  if (sides.every((items) => isDefault({ name, entry, items }, place))) return true;
  const inherited = isInheriting(place, entry.attribute) ? globalItems(place, name) : [];
  const [left, right] = sides.map((items) =>
    JSON.stringify(listMeaning(entry, [...inherited, ...items], place)),
  );
  return left === right;
}

function byText(a: Item, b: Item): number {
  return textOf(a) < textOf(b) ? -1 : 1;
}
