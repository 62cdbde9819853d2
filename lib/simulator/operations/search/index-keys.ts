// The keys that slapd looks up in an index for a test, each with the entries that it lists there.
import { valueAt } from '@/lib/base/memo';
import { lastSetting } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import { poolWithPieces } from '@/lib/ldap/dataset/filter-pool';
import {
  BY_PRESENCE,
  BY_SOUND,
  BY_VALUE,
  EDGE,
  type IndexKind,
  PRESENT,
  keyOfValue,
} from '@/lib/ldap/dataset/index-kinds';
import { type Attribute, type Entry, attributesUnder, normalValues } from '@/lib/ldap/entry';
import { soundsOf } from '@/lib/ldap/matching/approximate';
import { type SubstringPieces, withoutUid } from '@/lib/ldap/matching/items';
import { type Value, toByteString } from '@/lib/ldap/value';
import type { SimulatedServer } from '../../simulated-server';
import type { ConfiguredIndex } from './configured-indexes';

export interface IndexKey {
  /** The same for keys of one attribute that list the same entries. */
  readonly name: string;
  readonly holders: () => readonly Entry[];
}

/** Undefined for a value whose key is not known. */
export type SortKeyOf = (normal: Value) => number | undefined;

const BY_MEMBER: IndexKind = (attribute, schema) => normalValues(attribute, schema).map(withoutUid);

const SHORTEST_INTEGER_KEY = 4;
const INTEGER_DIGITS_KEPT = 11;
const TIME_DIGITS = 14;

function integerKeyLength({ global }: Config): number {
  return Math.max(lastSetting(global, 'index_intlen')?.value ?? 0, SHORTEST_INTEGER_KEY);
}

/** mdb tells the presence key from the others by its length, which is that of the shortest key of an integer. */
export function hasKeysLikePresence(config: Config, { attribute }: ConfiguredIndex): boolean {
  return (
    attribute.type.equality?.name === 'integerMatch' && integerKeyLength(config) === SHORTEST_INTEGER_KEY
  );
}

/** Of an integer too large for its key, the leading bytes stay. Undefined for one that is cut in another way too. */
function integerKey(config: Config, text: string): number | undefined {
  const bytes = integerKeyLength(config);
  const number = Number(text);
  const size = number < 0 ? -number - 1 : number;
  if (size < 2 ** (8 * bytes - 2)) return Number.isSafeInteger(number) ? number : undefined;
  if (number < 0 || text.length > INTEGER_DIGITS_KEPT) return undefined;
  const step = 256 ** (Math.ceil(number.toString(16).length / 2) - bytes + 1);
  return number - (number % step);
}

/** For the rules whose keys are sorted: integers, and times in whole seconds. Undefined for any other. */
export function sortKeyFor(config: Config, { attribute }: ConfiguredIndex): SortKeyOf | undefined {
  const rule = attribute.type.equality?.name;
  if (rule === 'integerMatch') return (normal) => integerKey(config, String(normal));
  const isTime = rule === 'generalizedTimeMatch' || rule === 'CSNMatch';
  return isTime ? (normal) => Number(String(normal).slice(0, TIME_DIGITS)) : undefined;
}

function holding(
  pool: readonly Entry[],
  { attribute }: ConfiguredIndex,
  test: (held: Attribute) => boolean,
): Entry[] {
  return pool.filter((entry) => attributesUnder(entry, attribute).some(test));
}

function keyOf(
  server: SimulatedServer,
  index: ConfiguredIndex,
  kind: IndexKind,
  label: string,
  key: string,
): IndexKey {
  return {
    name: `${label} ${key}`,
    holders: () =>
      holding(server.dataset.withKey(index.attribute, kind, key).entries(), index, (held) =>
        kind(held, server.schema).includes(key),
      ),
  };
}

export function presenceKey(server: SimulatedServer, index: ConfiguredIndex): IndexKey {
  return keyOf(server, index, BY_PRESENCE, 'pres', PRESENT);
}

const kindsBySortKey = new WeakMap<ConfiguredIndex, IndexKind>();

/** Values that differ only in what their sort key leaves out share it. */
export function sortedEqualityKey(
  server: SimulatedServer,
  index: ConfiguredIndex,
  sortKeyOf: SortKeyOf,
  key: number,
): IndexKey {
  const kind = valueAt(
    kindsBySortKey,
    index,
    (): IndexKind => (attribute, schema) =>
      normalValues(attribute, schema).map((normal) => String(sortKeyOf(normal))),
  );
  return keyOf(server, index, kind, 'eq', String(key));
}

export function equalityKey(server: SimulatedServer, index: ConfiguredIndex, normal: Value): IndexKey {
  return index.attribute.type.equality?.name === 'uniqueMemberMatch'
    ? keyOf(server, index, BY_MEMBER, 'eq', withoutUid(normal))
    : keyOf(server, index, BY_VALUE, 'eq', keyOfValue(normal));
}

/** Undefined if a word has no sound, for which slapd's look-up is not modelled. */
export function soundKeys(
  server: SimulatedServer,
  index: ConfiguredIndex,
  normal: Value,
): IndexKey[] | undefined {
  const sounds = soundsOf(String(normal), { skipsEmptyWords: true });
  return sounds.includes('')
    ? undefined
    : sounds.map((sound) => keyOf(server, index, BY_SOUND, 'approx', sound));
}

/** The fragments of a pattern that are looked up, with `EDGE` where one must begin or end the value. */
function fragmentsSought({ global }: Config, { initial, any, final }: SubstringPieces): string[] {
  const shortest = lastSetting(global, 'index_substr_if_minlen')?.value ?? 2;
  const longest = lastSetting(global, 'index_substr_if_maxlen')?.value ?? 4;
  const length = lastSetting(global, 'index_substr_any_len')?.value ?? 4;
  const step = Math.max(lastSetting(global, 'index_substr_any_step')?.value ?? 2, 1);
  const inner = (piece: string, from: number, upTo: number): string[] => {
    const starts = Math.max(Math.floor((upTo - from) / step) + 1, 0);
    return Array.from({ length: starts }, (_, at) =>
      piece.slice(from + at * step, from + at * step + length),
    );
  };
  const fragments = any.flatMap((piece) => inner(piece, 0, piece.length - length));
  if (initial && initial.length >= shortest) {
    fragments.push(EDGE + initial.slice(0, longest));
    if (initial.length > longest) fragments.push(...inner(initial, longest - 1, initial.length - length));
  }
  if (final && final.length >= shortest) {
    if (final.length > longest) fragments.push(...inner(final, 0, final.length - longest));
    fragments.push(final.slice(-longest) + EDGE);
  }
  return fragments;
}

/** None if every piece of the pattern is too short. subinitial, subany and subfinal each make the whole index. */
export function substringKeys(
  server: SimulatedServer,
  index: ConfiguredIndex,
  pieces: SubstringPieces,
): IndexKey[] {
  return fragmentsSought(server.config, pieces).map((fragment) => ({
    name: `sub ${fragment}`,
    holders: () =>
      holding(poolWithPieces(server.dataset, index.attribute, [fragment]).entries(), index, (held) =>
        normalValues(held, server.schema).some((value) =>
          (EDGE + toByteString(value) + EDGE).includes(fragment),
        ),
      ),
  }));
}
