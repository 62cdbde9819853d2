// Whether two lists of values mean the same in their block. Plans and impact both ask here.
import { type AnyAttributeName, type AttributeName, isDirective } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import { parseInteger } from '../grammars/numbers';
import { valueIf } from '../model/settings';
import { isDefault } from './defaults';
import {
  DEFAULT_LIMITS,
  type MeaningContext,
  globalLimitValues,
  isInherited,
  limitsSetBy,
} from './inheritance';
import { normalSchemaName } from './normal-words';
import { serialized } from './parsed-meaning';
import {
  type ConfigValue,
  indexesOf,
  isOrdered,
  ownMeaning,
  sameTexts,
  schemaOf,
  securityOf,
  takesConnectionOptions,
  valueText,
  valueWords,
} from './values';

const LOG_LEVELS: Readonly<Record<string, number>> = {
  ...{ any: -1, trace: 1, packets: 2, args: 4, conns: 8, ber: 16, filter: 32, config: 64, acl: 128 },
  ...{ stats: 256, stats2: 512, shell: 1024, parse: 2048, pcache: 4096, sync: 16384, none: 32768 },
};
const GLOBAL_TLS: Readonly<Record<string, AttributeName>> = {
  ...{ tls_cacert: 'olcTLSCACertificateFile', tls_cacertdir: 'olcTLSCACertificatePath' },
  ...{ tls_cert: 'olcTLSCertificateFile', tls_key: 'olcTLSCertificateKeyFile' },
  ...{ tls_cipher_suite: 'olcTLSCipherSuite', tls_ecname: 'olcTLSECName', tls_crlcheck: 'olcTLSCRLCheck' },
};

function limitsMeaning(items: readonly ConfigValue[], isRule = false): string {
  const hidesEstimate = items.flatMap(valueWords).some((word) => /noestimate$/i.test(word));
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
function withoutGlobalTls(meaning: string, context: MeaningContext): string {
  const copies = Object.entries(GLOBAL_TLS).flatMap(([option, attribute]) =>
    context.globalValues(attribute).map((item) => `${option}=${valueWords(item).join(' ')}`),
  );
  return JSON.stringify((JSON.parse(meaning) as string[]).filter((option) => !copies.includes(option)));
}

/** One value's meaning, with what it takes from the global settings. */
export function valueMeaning(item: ConfigValue, context: MeaningContext): string {
  const entry = item.statement?.entry;
  if (entry && takesConnectionOptions(entry)) return withoutGlobalTls(ownMeaning(item), context);
  const rule = valueIf(item.statement, 'limits');
  if (!rule) return ownMeaning(item);
  return serialized(rule.selector, undefined) + limitsMeaning([...globalLimitValues(context), item], true);
}

function logMask(items: readonly ConfigValue[]): number {
  return items.flatMap(valueWords).reduce((mask, word) => {
    const level = LOG_LEVELS[word.toLowerCase()] ?? Number(parseInteger(word, true));
    return level === 0 ? 0 : mask | level;
  }, 0);
}

function wordSet(entry: CatalogEntry, items: readonly ConfigValue[]): string[] {
  const words = items.flatMap(
    (item) => entry.normalForm?.(valueWords(item), schemaOf(item)) ?? valueWords(item),
  );
  return [...new Set(words.flatMap((word) => word.toLowerCase().split(',')))].sort();
}

function thresholds(item: ConfigValue): string[] {
  const [names = '', numbers] = valueWords(item);
  return names.split(',').map((name) => `${normalSchemaName(name, schemaOf(item))} ${numbers}`);
}

function listMeaning(entry: CatalogEntry, items: readonly ConfigValue[], context: MeaningContext): unknown {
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
      return items.some((item) => valueText(item) === 'TRUE');
    case 'loglevel':
      return logMask(items);
    case 'password-hash':
      return [...new Set(items.flatMap(valueWords).map((word) => word.toUpperCase()))];
    case 'require':
      // slapd enforces the global conditions even after a database's `none`.
      return wordSet(entry, items).filter((word) => word !== 'none');
  }
  // The words of all these values add up to one set.
  if (entry.form === 'each' || isDirective(entry, 'extra_attrs', 'translucent_local', 'translucent_remote'))
    return wordSet(entry, items);
  const each = items.map((item) => valueMeaning(item, context));
  // slapd converts the consumers of a database in reverse, and their order does nothing.
  return (isOrdered({ entry }) && entry.name !== 'syncrepl') || entry.name === 'suffix' ? each : each.sort();
}

/** Whether the `wanted` values do what the `present` ones do. Both are read in the same context. */
export function meansTheSame(
  name: AnyAttributeName,
  present: readonly ConfigValue[],
  wanted: readonly ConfigValue[],
  context: MeaningContext,
): boolean {
  if (sameTexts(present, wanted)) return true;
  const entry = context.entryOf(name);
  if (!entry) return sameTexts(present.toSorted(byText), wanted.toSorted(byText));
  // With no loglevel, slapd logs stats, or nothing if the last level was removed live. slaptest writes 0 for no line.
  if (entry.name === 'loglevel' && (present.length === 0 || wanted.length === 0))
    return wanted.length === 0 && [0, LOG_LEVELS.stats].includes(logMask(present));
  const sides = [present, wanted].map((items) => (items.length > 0 ? items : context.commonValues(name)));
  if (sides.every((items) => isDefault({ entry, items }, context))) return true;
  const inherited = isInherited(entry, context) ? context.globalValues(name) : [];
  const [left, right] = sides.map((items) =>
    JSON.stringify(listMeaning(entry, [...inherited, ...items], context)),
  );
  return left === right;
}

function byText(a: ConfigValue, b: ConfigValue): number {
  return valueText(a) < valueText(b) ? -1 : 1;
}
