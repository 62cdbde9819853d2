// How many entries slapd's indexes leave it to examine, which `size.unchecked` bounds.
import { valueAt } from '@/lib/base/memo';
import { settingsOf } from '@/lib/config/model/settings';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import type { Entry } from '@/lib/ldap/entry';
import { type Filter, type FilterItem, filterItems, formatFilter } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { type AttributeDescription, isSubtype } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '../../simulated-server';
import { poolFor } from '@/lib/ldap/dataset/filter-pool';

const KIND_OF: Readonly<Record<FilterItem['kind'], string>> = {
  present: 'pres',
  equality: 'eq',
  greaterOrEqual: 'eq',
  lessOrEqual: 'eq',
  approximate: 'approx',
  substrings: 'sub',
  extensible: 'none',
};

const IS_REFERRAL: Filter = { kind: 'equality', attribute: 'objectClass', value: 'referral' };

/** Whether an entry is surely a candidate, and whether it may be one. */
interface CandidateBounds {
  readonly surely: (entry: Entry) => boolean;
  readonly possibly: (entry: Entry) => boolean;
  /** Includes every possible candidate, if those are known without a scan. */
  readonly pool?: readonly Entry[];
  /** Bounds with the same key give the same count. */
  readonly key: string;
}

const EVERY_ENTRY: CandidateBounds = { surely: () => true, possibly: () => true, key: 'all' };
const NO_ENTRY: CandidateBounds = { surely: () => false, possibly: () => false, pool: [], key: 'none' };

/** The indexed attribute that serves an item: its own, or a supertype. */
export function indexFor(database: SimulatedDatabase, item: FilterItem): AttributeDescription | undefined {
  const description =
    item.attribute === undefined ? undefined : database.server.schema.describe(item.attribute);
  const wanted = KIND_OF[item.kind];
  const indexes = settingsOf(database.section, 'index').flatMap(({ value: { attributes, kinds } }) =>
    attributes.map((attribute) => ({ attribute, kinds })),
  );
  const index =
    indexes.find(({ attribute }) => attribute === description) ??
    indexes.find(({ attribute }) => description && isSubtype(description, attribute));
  const serves = index?.kinds.some(
    (kind) => kind.startsWith(wanted) || (wanted === 'approx' && kind === 'eq'),
  );
  return serves ? index?.attribute : undefined;
}

function isAnyEntry(item: Filter): boolean {
  return item.kind === 'present' && item.attribute.toLowerCase() === 'objectclass';
}

const referrals = new WeakMap<object, readonly Entry[]>();

function referralsOf(dataset: Dataset, isReferral: (entry: Entry) => boolean): readonly Entry[] {
  return valueAt(referrals, dataset.revision, () => dataset.entries.filter(isReferral));
}

function itemBounds(database: SimulatedDatabase, item: FilterItem): CandidateBounds {
  const { schema } = database.server;
  const description = schema.describe(item.attribute ?? 'objectClass');
  const matches = compileFilter(item, schema);
  if (
    !description ||
    (item.kind !== 'extensible' &&
      matches({ dn: '', normalDn: database.server.schemaDn, attributes: [] }) === undefined)
  )
    return NO_ENTRY;
  const surely = (entry: Entry): boolean => matches(entry) === true;
  const key = formatFilter(item);
  if (description.name === 'entryDN' && item.kind !== 'present')
    return { surely, key, possibly: item.kind === 'equality' ? surely : EVERY_ENTRY.possibly };
  const index = isAnyEntry(item) ? undefined : indexFor(database, item);
  if (!index) return EVERY_ENTRY;
  // Other kinds of index hold fragments, so they give entries that do not match too.
  const isExact = index === description && (item.kind === 'equality' || item.kind === 'present');
  if (!isExact) return { surely, key, possibly: EVERY_ENTRY.possibly };
  const { dataset } = database.server;
  const pool = item === IS_REFERRAL ? referralsOf(dataset, surely) : poolFor(dataset, item)?.entries();
  return { surely, key, possibly: surely, pool };
}

function boundsOf(database: SimulatedDatabase, filter: Filter): CandidateBounds {
  if (filter.kind === 'not') return EVERY_ENTRY;
  if (!('filters' in filter)) return itemBounds(database, filter);
  const parts = filter.filters.map((part) => boundsOf(database, part));
  const combine = filter.kind === 'and' ? 'every' : 'some';
  return {
    surely: (entry) => parts[combine]((part) => part.surely(entry)),
    possibly: (entry) => parts[combine]((part) => part.possibly(entry)),
    key: `(${filter.kind}${[...new Set(parts.map(({ key }) => key))].join('')})`,
  };
}

interface Count {
  readonly atLeast: number;
  readonly atMost: number;
}

const lastScans = new WeakMap<SimulatedDatabase, { key: string; revision: object; count: Count }>();

/** The candidates in the whole database. slapd looks for referrals too, so it needs an index on objectClass. */
export function countCandidates(database: SimulatedDatabase, filter: Filter): Count {
  const { surely, possibly, pool, key } = boundsOf(database, { kind: 'or', filters: [IS_REFERRAL, filter] });
  const last = lastScans.get(database);
  const { revision } = database.server.dataset;
  if (last?.key === key && last.revision === revision) return last.count;
  const count = { atLeast: 0, atMost: 0 };
  for (const entry of pool ?? database.server.dataset.entries) {
    if (database.server.databaseOf(entry.normalDn) !== database) continue;
    if (surely(entry)) count.atLeast++;
    if (possibly(entry)) count.atMost++;
  }
  if (!pool) lastScans.set(database, { key, revision, count });
  return count;
}

/** The filter's attributes that no index serves, each with the kind that it lacks. */
export function unindexedItems(database: SimulatedDatabase, filter: Filter): string[] {
  const items = filterItems({ kind: 'or', filters: [filter, IS_REFERRAL] });
  const lacking = items.filter(
    (item) => item.kind !== 'extensible' && !isAnyEntry(item) && !indexFor(database, item),
  );
  return [
    ...new Set(
      lacking.map(
        (item) =>
          `${database.server.schema.describe(item.attribute ?? '')?.name ?? item.attribute} (${KIND_OF[item.kind]})`,
      ),
    ),
  ];
}
