// What the values of an attribute do, however they are spelt. Meanings hold secrets: compare them, never show them.
import type { CatalogEntry } from '@/lib/config/catalog/types';
import type { Index } from '@/lib/config/grammars/storage';
import { meaningOf } from '@/lib/config/model/meaning';
import type { LimitChanges, LimitsRule } from '@/lib/config/policy/limits';
import { optionsMeaning } from './option-meaning';
import { type Attribute, type ConfigNode, type Item, isOrdered, sameItems, textOf } from './tree';

/** cn=config and the frontend both take these, and slapd holds one value for the two. */
export const SHARED = [
  'olcPasswordHash',
  'olcReadOnly',
  'olcRequires',
  'olcRestrict',
  'olcSecurity',
  'olcSizeLimit',
  'olcTimeLimit',
];
/** A database copies these from the frontend as it is made. */
export const INHERITED = SHARED.slice(1);

const LOG_LEVELS: Readonly<Record<string, number>> = {
  ...{ any: -1, trace: 1, packets: 2, args: 4, conns: 8, ber: 16, filter: 32, config: 64, acl: 128 },
  ...{ stats: 256, stats2: 512, shell: 1024, parse: 2048, pcache: 4096, sync: 16384, none: 32768 },
};
const DEFAULT_LIMITS: LimitChanges = {
  ...{ 'size.soft': 500, 'size.hard': 'inherit', 'size.unchecked': 'unlimited', 'size.pr': 'unlimited' },
  ...{ 'size.prtotal': 'inherit', 'time.soft': 3600, 'time.hard': 'inherit' },
};
const SYNONYMS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  restrict: { modrdn: 'rename', read: 'search compare', write: 'add delete modify rename' },
  logops: { reads: 'compare search', writes: 'add delete modify modrdn', session: 'abandon bind unbind' },
  index: { sub: 'subinitial subany subfinal', substr: 'subinitial subany subfinal', nolang: 'notags' },
};

export function wordsOf(item: Item): string[] {
  return item.statement?.directive.args.map(({ value }) => value) ?? [textOf(item)];
}

function distinctWords(directive: string, words: readonly string[]): string[] {
  const lower = words.map((word) => word.toLowerCase());
  return [...new Set(lower.flatMap((word) => (SYNONYMS[directive]?.[word] ?? word).split(' ')))].sort();
}

/** The global values of an attribute, in the order in which slapd reads them. */
export function globalItems(node: ConfigNode, attribute: string): Item[] {
  return [...node.root.items(attribute), ...(node.database('frontend')?.items(attribute) ?? [])];
}

/** The limits that a `limits`, `sizelimit` or `timelimit` value sets. */
export function limitsSetBy(items: readonly Item[]): LimitChanges {
  const changes = items.flatMap(({ statement }) => {
    const value = statement?.value as LimitsRule | LimitChanges[] | undefined;
    return Array.isArray(value) ? value : (value?.changes ?? []);
  });
  return changes.reduce((all, change) => ({ ...all, ...change }), {});
}

export function globalLimits(node: ConfigNode): LimitChanges {
  const items = [...globalItems(node, 'olcSizeLimit'), ...globalItems(node, 'olcTimeLimit')];
  return { ...DEFAULT_LIMITS, ...limitsSetBy(items) };
}

function limitsMeaning(items: readonly Item[], base: LimitChanges): string {
  const hidesEstimate = items.flatMap(wordsOf).some((word) => /noestimate$/i.test(word));
  return JSON.stringify([{ ...base, ...limitsSetBy(items) }, hidesEstimate]);
}

/** The strength that each factor of `security` asks for. */
export function securityOf(items: readonly Item[]): Map<string, string> {
  const pairs = items.flatMap(wordsOf).map((word) => word.toLowerCase().split('='));
  const last = new Map(pairs.map(([factor = '', strength]) => [factor, String(Number(strength))]));
  return new Map([...last].filter(([, strength]) => strength !== '0'));
}

/** The kinds of index that a value gives each attribute, `default` among them. */
export function indexesOf(item: Item): Map<string, string> {
  const index = item.statement?.value as Index | undefined;
  const [written = '', kinds = ''] = wordsOf(item);
  const names = written.split(',').filter((name) => !index || /^default$/i.test(name));
  const meaning = distinctWords('index', index?.kinds ?? kinds.split(',')).join();
  const all = [...names, ...(index?.attributes.map(({ name }) => name) ?? [])];
  return new Map(all.map((name) => [name.toLowerCase(), meaning]));
}

const itemMeanings = new WeakMap<Item, string>();

function readMeaning(item: Item): string {
  const { statement } = item;
  const entry = statement?.entry;
  if (!statement || !entry) return JSON.stringify(item.value);
  if (/^(syncrepl|(chain-)?(tls|acl-bind|idassert-bind)|remoteauth_tls)$/.test(entry.name))
    return JSON.stringify(optionsMeaning(wordsOf(item)));
  if (entry.name === 'sasl-secprops') return distinctWords('', textOf(item).split(',')).join();
  const { directive, value } = statement;
  return meaningOf({ entry, directive, value }).join('\n');
}

/** One value's meaning. `place` is its entry in the tree whose global settings count. */
export function itemMeaning(item: Item, place: ConfigNode): string {
  const { statement } = item;
  if (statement?.entry?.name === 'limits' && statement.value) {
    const value = { selector: (statement.value as LimitsRule).selector };
    const who = meaningOf({ entry: statement.entry, directive: statement.directive, value }).join();
    return who + limitsMeaning([item], globalLimits(place));
  }
  const meaning = itemMeanings.get(item) ?? readMeaning(item);
  itemMeanings.set(item, meaning);
  return meaning;
}

function listMeaning(entry: CatalogEntry, items: readonly Item[], place: ConfigNode): unknown {
  const words = (): string[] => items.flatMap(wordsOf);
  switch (entry.name) {
    case 'sizelimit':
    case 'timelimit':
      return limitsMeaning(items, DEFAULT_LIMITS);
    case 'security':
      return [...securityOf(items)].sort();
    case 'index':
      return items.flatMap((item) => [...indexesOf(item)]).sort();
    case 'readonly':
      return words().includes('TRUE');
    case 'loglevel':
      return words().reduce((mask, word) => {
        const level = LOG_LEVELS[word.toLowerCase()] ?? Number(word);
        return level === 0 ? 0 : mask | level;
      }, 0);
    case 'password-hash':
      return [...new Set(words().map((word) => word.toUpperCase()))];
    case 'require':
      return distinctWords('', words()).filter((word) => word !== 'none');
    case 'translucent_local':
    case 'translucent_remote':
    case 'extra_attrs':
      return distinctWords('', words().join().split(','));
  }
  if (entry.form === 'each') return distinctWords(entry.name, words());
  const each = items.map((item) => itemMeaning(item, place));
  return isOrdered({ entry }) || entry.name === 'suffix' ? each : each.sort();
}

/** What slapd shows for a directive that its slapd.conf lacks, where the catalog's default does not say it. */
function shownWhenUnset({ name, shownUnset }: CatalogEntry, place: ConfigNode): string[] | undefined {
  const isOneOf = (types: RegExp): string[] => [types.test(place.name) ? 'on' : 'off'];
  if (name === 'monitoring') return isOneOf(/^(mdb|bdb|hdb)$/);
  if (name === 'add_content_acl') return isOneOf(/^config$/);
  if (name === 'lastmod') return /^(ldap|meta|asyncmeta)$/.test(place.name) ? ['on', 'off'] : ['on'];
  if (name === 'maxderefdepth' && place.is('frontend')) return ['0', '15'];
  if (name === 'access') return place.is('config') ? ['to * by * none'] : [];
  return shownUnset && [...shownUnset];
}

function plain(text: string): string {
  const lower = text.trim().toLowerCase().replace(/\s+/g, ' ');
  return lower === 'true' ? 'on' : lower === 'false' ? 'off' : lower;
}

function isInheriting({ kind, name }: ConfigNode, { attribute = '' }: CatalogEntry): boolean {
  return kind === 'database' && !/^(frontend|config)$/i.test(name) && INHERITED.includes(attribute);
}

/** Whether slapd does the same without these values. */
export function isDefault({ entry, items }: Attribute, place: ConfigNode): boolean {
  const [only, second] = items;
  if (!only) return true;
  if (!entry || second) return false;
  if (/^(size|time)limit$/.test(entry.name) && isInheriting(place, entry)) return false;
  const isAccess = entry.name === 'access';
  const defaults = shownWhenUnset(entry, place) ?? [];
  if (!isAccess && entry.default !== undefined && entry.name !== 'add_content_acl')
    defaults.push(entry.default);
  return defaults.some((text) => plain(text) === plain(textOf(only)));
}

/** Whether two lists of values do the same in `place`, whose tree gives the global settings. */
export function meansTheSame(
  name: string,
  a: readonly Item[],
  b: readonly Item[],
  place: ConfigNode,
): boolean {
  if (sameItems(a, b)) return true;
  const entry = place.entryOf(name);
  if (!entry) return sameItems(...([a, b].map((items) => items.toSorted(byText)) as [Item[], Item[]]));
  // Removing the last level switches the log off until a restart, so only a value says what is in force.
  const hasDefault = entry.name !== 'loglevel' || b.length === 0;
  if (hasDefault && [a, b].every((items) => isDefault({ name, entry, items }, place))) return true;
  if (entry.name === 'loglevel' && (a.length === 0 || b.length === 0)) return false;
  const inherited = isInheriting(place, entry) ? globalItems(place, name) : [];
  const [left, right] = [a, b].map((items) =>
    JSON.stringify(listMeaning(entry, [...inherited, ...items], place)),
  );
  return left === right;
}

function byText(a: Item, b: Item): number {
  return textOf(a) < textOf(b) ? -1 : 1;
}
