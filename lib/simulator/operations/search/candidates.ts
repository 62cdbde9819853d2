// The entries that slapd's indexes leave it to examine, which `size.unchecked` bounds.
import { valueAt } from '@/lib/base/memo';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { valueIf } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, attributesUnder, normalValues, withoutOrderPrefix } from '@/lib/ldap/entry';
import type { ExtensibleFilter, Filter, FilterItem } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { substringPieces } from '@/lib/ldap/matching/items';
import { assertionValue } from '@/lib/ldap/matching/rules';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '../../simulated-server';
import {
  type ConfiguredIndex,
  IS_REFERRAL,
  indexFor,
  indexesSharing,
  kindNeededBy,
} from './configured-indexes';
import {
  ALL_IDS,
  type IdSet,
  NO_IDS,
  idSetOf,
  includesId,
  intersectionOf,
  isEmpty,
  isRange,
  unionOf,
} from './id-sets';
import {
  type IndexKey,
  type SortKeyOf,
  equalityKey,
  hasKeysLikePresence,
  presenceKey,
  sortKeyFor,
  sortedEqualityKey,
  soundKeys,
  substringKeys,
} from './index-keys';
import { type ScanPart, databaseSize } from './scope';

export interface Candidates {
  /** The two differ where the dataset does not tell what an index holds. */
  readonly atLeast: number;
  readonly atMost: number;
  /** The count is that of a range of IDs, so on a real server it includes the gaps that deleted entries left. */
  readonly isRange: boolean;
  /** slapd stopped reading an index at the limit, so it misses entries that match. */
  readonly isCutShort: boolean;
  readonly includes: (entry: Entry) => boolean;
}

interface SortedKey {
  readonly key: number;
  readonly ids: readonly number[];
}

/** What has been read from one index since the dataset last changed. */
interface IndexContents {
  readonly idsByKey: Map<string, IdSet>;
  /** `isKnown` is false if a value has no key that we know. */
  sorted?: { readonly keys: readonly SortedKey[]; readonly isKnown: boolean };
}

const DEFAULT_ID_LIST_EXPONENT = 16;
/** A shorter list is found again faster than it is kept. */
const WORTH_KEEPING = 32;

const contents = new WeakMap<object, WeakMap<ConfiguredIndex, IndexContents>>();

const capacities = new WeakMap<Config, number>();

function keyCapacityOf(config: Config): number {
  return valueAt(capacities, config, () => {
    const exponent = config.statements.flatMap((statement) => valueIf(statement, 'idlexp') ?? []).at(-1);
    return 2 ** (exponent ?? DEFAULT_ID_LIST_EXPONENT) - 1;
  });
}

/** Reads the indexes of one database for one search. */
class CandidateFinder {
  isCutShort = false;
  hasGuessed = false;
  /** How many IDs one key can list. A search can gather twice as many. */
  private readonly keyCapacity: number;

  constructor(
    private readonly database: SimulatedDatabase,
    private readonly limit: number,
    /** Stands for what an index holds where that is not known. */
    private readonly guess: IdSet,
  ) {
    this.keyCapacity = keyCapacityOf(database.server.config);
  }

  /** Only the backends on Berkeley DB keep to the scope at this stage. */
  idsIn({ base, scope }: ScanPart, filter: Filter): IdSet {
    const { definition, suffixes, server } = this.database;
    const ids = this.idsFor(filter);
    if (!/^[bh]db$/.test(definition?.type ?? '') || (scope !== 'one' && suffixes.includes(base))) return ids;
    const inScope = this.idsOf(server.dataset.walk(base, scope === 'one' ? 'one' : 'sub'));
    return this.common<IdSet>([inScope, ids], (each) => each);
  }

  private idsFor(filter: Filter): IdSet {
    if (filter.kind === 'not') return ALL_IDS;
    if (!('filters' in filter)) return this.idsForItem(filter);
    if (filter.kind === 'and') return this.common(filter.filters, (part) => this.idsFor(part));
    return filter.filters.reduce(
      (ids, part) => unionOf(ids, this.idsFor(part), 2 * this.keyCapacity + 1),
      NO_IDS,
    );
  }

  private common<T>(parts: readonly T[], idsOf: (part: T) => IdSet): IdSet {
    const trustsSpans = !hasBehaviour(this.database.server.config.release, 'intersectsExactly');
    return parts.reduce<IdSet>(
      (ids, part) => (isEmpty(ids) ? ids : intersectionOf(ids, idsOf(part), trustsSpans)),
      ALL_IDS,
    );
  }

  private unknown(): IdSet {
    this.hasGuessed = true;
    return this.guess;
  }

  private idsOf(entries: readonly Entry[]): number[] {
    const { server } = this.database;
    return entries
      .filter(({ normalDn }) => server.databaseOf(normalDn) === this.database)
      .map(({ normalDn }) => server.dataset.positionOf(normalDn));
  }

  private idsForItem(item: FilterItem): IdSet {
    const { server } = this.database;
    const { schema, dataset } = server;
    if (compileFilter(item, schema)({ dn: '', normalDn: server.schemaDn, attributes: [] }) === undefined)
      return NO_IDS;
    const description = schema.describe(item.attribute ?? '');
    if (description?.name === 'entryDN' && (item.kind === 'equality' || item.kind === 'extensible'))
      return this.idsByName(description, item);
    const own = indexFor(this.database, item);
    if (!description || !own || item.kind === 'extensible') return ALL_IDS;
    const [{ type }, indexed] = [description, own.attribute.type];
    const needed = kindNeededBy(item, type);
    const isHashed = needed === 'sub' || (needed === 'eq' && !sortKeyFor(server.config, own));
    const [index = own, another] = isHashed ? [] : indexesSharing(this.database, own, needed);
    if (another || dataset.omits(indexed)) return this.unknown();
    const read = (keys: readonly IndexKey[]): IdSet => this.common(keys, (key) => this.read(index, key));
    if (item.kind === 'present' || needed === 'pres') return read([presenceKey(server, index)]);
    // A key is a hash that includes the syntax and the rule, so a subtype with others finds nothing, or collisions.
    if (type.syntax !== indexed.syntax || type.equality !== indexed.equality) return this.unknown();
    if (item.kind === 'substrings') {
      const pieces = substringPieces(description, item, schema);
      return pieces ? read(substringKeys(server, index, pieces)) : NO_IDS;
    }
    const normal =
      type.equality &&
      assertionValue(type.equality, type.ordered ? withoutOrderPrefix(item.value) : item.value, schema);
    if (normal === undefined) return NO_IDS;
    if (needed === 'approx') {
      const sounds = soundKeys(server, index, normal);
      return sounds ? read(sounds) : this.unknown();
    }
    const sortKeyOf = sortKeyFor(server.config, index);
    if (!sortKeyOf) return read([equalityKey(server, index, normal)]);
    const sought = sortKeyOf(normal);
    if (sought === undefined) return this.unknown();
    if (item.kind === 'equality' || item.kind === 'approximate')
      return read([sortedEqualityKey(server, index, sortKeyOf, sought)]);
    const { keys, isKnown } = this.sortedKeys(index, sortKeyOf);
    if (!isKnown) return this.unknown();
    if (item.kind === 'greaterOrEqual') return this.gather(keys.filter(({ key }) => key >= sought));
    return this.gatherFromStart(
      index,
      keys.filter(({ key }) => key <= sought),
    );
  }

  /** mdb starts at the presence key, and fails to get past it if that looks like a value or the next key has one entry. */
  private gatherFromStart(index: ConfiguredIndex, keys: readonly SortedKey[]): IdSet {
    const { server, definition } = this.database;
    if (!index.kinds.includes('pres')) return this.gather(keys);
    if (definition?.type !== 'mdb') return this.unknown();
    const isStuck = hasKeysLikePresence(server.config, index) || keys[0]?.ids.length === 1;
    return isStuck ? this.read(index, presenceKey(server, index)) : this.gather(keys);
  }

  /** entryDN needs no index. */
  private idsByName(
    { type }: AttributeDescription,
    item: Pick<ExtensibleFilter, 'value'> & { rule?: string },
  ): IdSet {
    const { schema, dataset } = this.database.server;
    const rule = item.rule === undefined ? type.equality : schema.matchingRule(item.rule);
    if (rule?.name === 'dnSuperiorMatch') return this.unknown();
    if (!rule || rule !== type.equality)
      return this.database.definition?.type === 'mdb' ? ALL_IDS : this.unknown();
    return this.idsOf(dataset.walk(assertionValue(rule, item.value, schema) as NormalDn, 'base'));
  }

  private contentsOf(index: ConfiguredIndex): IndexContents {
    const ofRevision = valueAt(contents, this.database.server.dataset.revision, () => new WeakMap());
    return valueAt(ofRevision, index, () => ({ idsByKey: new Map() }));
  }

  private read(index: ConfiguredIndex, { name, holders }: IndexKey): IdSet {
    const { idsByKey } = this.contentsOf(index);
    const ids = idsByKey.get(name) ?? idSetOf(this.idsOf(holders()), this.keyCapacity);
    if (isRange(ids) || ids.length >= WORTH_KEEPING) idsByKey.set(name, ids);
    return ids;
  }

  private sortedKeys(index: ConfiguredIndex, sortKeyOf: SortKeyOf): NonNullable<IndexContents['sorted']> {
    const known = this.contentsOf(index);
    if (known.sorted) return known.sorted;
    const { server } = this.database;
    const holders = new Map<number | undefined, Entry[]>();
    for (const entry of presenceKey(server, index).holders())
      for (const held of attributesUnder(entry, index.attribute))
        for (const normal of normalValues(held, server.schema))
          valueAt(holders, sortKeyOf(normal), () => []).push(entry);
    const keys = [...holders]
      .map(([key = 0, entries]) => ({ key, ids: this.idsOf([...new Set(entries)]) }))
      .filter(({ ids }) => ids.length > 0);
    return (known.sorted = { keys: keys.sort((a, b) => a.key - b.key), isKnown: !holders.has(undefined) });
  }

  /** slapd reads the keys upwards, and stops once it has as many entries as the limit allows. */
  private gather(keys: readonly SortedKey[]): IdSet {
    const gathered = new Set<number>();
    let capacity = 2 * this.keyCapacity + 1;
    for (const { ids } of keys) {
      if (gathered.size >= this.limit) {
        this.isCutShort = true;
        break;
      }
      for (const id of ids) gathered.add(id);
      if (ids.length > this.keyCapacity) capacity = 0;
    }
    return idSetOf(gathered, capacity);
  }
}

function sizeOf(database: SimulatedDatabase, ids: IdSet): number {
  if (!isRange(ids)) return ids.length;
  const { server } = database;
  const { dataset } = server;
  const size = databaseSize(database);
  if (ids.last === Infinity) return size;
  if (size === dataset.nextPosition) return ids.last - ids.first + 1;
  return dataset.entries.filter(
    ({ normalDn }) =>
      includesId(ids, dataset.positionOf(normalDn)) && server.databaseOf(normalDn) === database,
  ).length;
}

/** The candidates in the whole database. slapd looks for referrals too, so it needs an index on objectClass. */
export function findCandidates(part: ScanPart, filter: Filter, limit = Infinity): Candidates {
  const { database, managesDsaIt } = part;
  const { dataset } = database.server;
  const sought: Filter = managesDsaIt ? filter : { kind: 'or', filters: [IS_REFERRAL, filter] };
  const finder = new CandidateFinder(database, limit, ALL_IDS);
  const most = finder.idsIn(part, sought);
  const fewest = finder.hasGuessed ? new CandidateFinder(database, limit, NO_IDS).idsIn(part, sought) : most;
  // Whether the ID of a deleted entry leaves a gap depends on what came after it.
  const gaps = isRange(most) ? dataset.nextPosition - dataset.size : 0;
  return {
    atLeast: sizeOf(database, fewest),
    atMost: sizeOf(database, most) + gaps,
    isRange: isRange(most),
    isCutShort: finder.isCutShort,
    includes: ({ normalDn }) => includesId(most, dataset.positionOf(normalDn)),
  };
}
