// Compares the logged filters with a configuration's indexes.
import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import { type Filter, filterItems, formatFilter, parseFilter } from '@/lib/ldap/filter/filter';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { subordinatesOf } from '@/lib/simulator/operations/search/scan';
import type { SimulatedDatabase, SimulatedServer } from '@/lib/simulator/simulated-server';
import type { RequestShape, Traffic } from '@/lib/traffic/digest-schema';
import { fixedPartOf } from '@/lib/traffic/shape-target';
import { scopesOverlap } from '../reachability/relations';
import { advisedIndexes, indexFix } from './index-lines';
import { type LackingIndex, lackingIndexes } from './lacking-indexes';
import type { IndexAdvice, UnindexedSearch } from './types';
import { unusedIndexes } from './unused-indexes';

const INDEXING_BACKENDS = new Set(['mdb', 'bdb', 'hdb', 'wt']);
const FILTERS_COMPARED = 20;
/** With fewer different filters, a value may be the same by chance. */
const ENOUGH_FILTERS = 3;

const NO_INDEX_HELPS =
  'No index can serve this filter, so slapd reads every entry in its scope. Only another filter or base would help.';
const REINDEX =
  'A server that reads slapd.conf must be stopped for slapindex to fill a new index, or its searches miss entries. With cn=config, slapd fills it while it runs.';

/** One kind of search, over all clients and whichever attributes they ask for. */
interface Search {
  readonly shape: RequestShape;
  readonly clients: Set<string>;
  readonly filters: Set<string>;
  requests: number;
  seconds: number | undefined;
  refused: number;
}

function searchesIn({ clients }: Traffic): Search[] {
  const searches = new Map<string, Search>();
  for (const { name, shapes } of clients)
    for (const shape of shapes) {
      const { kind, target, scope, filter, count, timed, seconds, results, samples } = shape;
      if (kind !== 'search' || scope === 'base' || filter === undefined) continue;
      const search = valueAt(searches, `${scope} ${target} ${filter}`.toLowerCase(), (): Search => ({
        ...{ shape, clients: new Set(), filters: new Set() },
        ...{ requests: 0, seconds: undefined, refused: 0 },
      }));
      search.clients.add(name);
      search.requests += count;
      search.refused += results.find(({ code }) => code === RESULT.adminLimitExceeded)?.count ?? 0;
      if (timed > 0) search.seconds = (search.seconds ?? 0) + seconds;
      for (const sample of samples)
        if (search.filters.size < FILTERS_COMPARED) search.filters.add(sample.filter ?? '');
    }
  return [...searches.values()];
}

function databasesOf(server: SimulatedServer, { target, scope = 'sub' }: RequestShape): SimulatedDatabase[] {
  const base = fixedPartOf(target, server.schema);
  if (base === undefined) return [];
  const [own, superior] = [server.databaseOf(base), server.superiorOf(base)];
  if (!own || !superior) return [];
  const below = subordinatesOf(superior).filter(({ suffixes }) =>
    suffixes.some((dn) => scopesOverlap({ style: scope, dn: base }, { style: 'children', dn })),
  );
  return [...new Set([own, ...below])].filter(({ definition }) =>
    INDEXING_BACKENDS.has(definition?.type ?? ''),
  );
}

function parsedFilters(texts: Iterable<string | undefined>): Filter[] {
  return [...texts].map((text) => parseFilter(text ?? '')).flatMap((each) => (each.ok ? each.value : []));
}

function constantsOf(filters: readonly Filter[]): Set<string> {
  const [first = [], ...others] = filters.map((filter) => filterItems(filter).map(formatFilter));
  return new Set(
    filters.length < ENOUGH_FILTERS
      ? []
      : first.filter((test) => others.every((tests) => tests.includes(test))),
  );
}

function byCost(a: UnindexedSearch, b: UnindexedSearch): number {
  return (
    Math.sign(b.refused) - Math.sign(a.refused) ||
    (b.seconds ?? 0) - (a.seconds ?? 0) ||
    b.requests - a.requests
  );
}

export function indexAdvice(server: SimulatedServer, traffic: Traffic): IndexAdvice {
  const searches: UnindexedSearch[] = [];
  const allLacking = new Map<SimulatedDatabase, LackingIndex[]>();
  const filtersIn = new Map<SimulatedDatabase, Filter[]>();
  for (const { shape, clients, filters, requests, seconds, refused } of searchesIn(traffic)) {
    const logged = parsedFilters(filters);
    // A viewer's copy has no values, and the shape then stands for them.
    const [filter] = logged.length > 0 ? logged : parsedFilters([shape.filter]);
    if (!filter) continue;
    const lacking = new Map<SimulatedDatabase, LackingIndex[]>();
    let isHopeless = false;
    for (const database of databasesOf(server, shape)) {
      valueAt(filtersIn, database, () => []).push(filter);
      const own = lackingIndexes(filter, {
        database,
        constants: constantsOf(logged),
        wasRefused: refused > 0,
      });
      isHopeless ||= !own;
      if (own?.length) lacking.set(database, own);
      valueAt(allLacking, database, () => []).push(...(own ?? []));
    }
    // Reading everything is what such a search is for.
    if (lacking.size === 0 && (!isHopeless || /^\((?:objectClass=\*|&)\)$/i.test(shape.filter ?? '')))
      continue;
    const kinds = [...lacking.values()].flat().map(({ attribute, kind }) => `${attribute.name} (${kind})`);
    searches.push({
      ...{
        base: shape.target,
        filter: shape.filter ?? '',
        clients: [...clients],
        requests,
        seconds,
        refused,
      },
      indexes: advisedIndexes(lacking),
      reason: lacking.size > 0 ? `No index serves ${listed([...new Set(kinds)])}.` : NO_INDEX_HELPS,
      fix: indexFix(lacking),
    });
  }
  const indexes = advisedIndexes(allLacking);
  const isUntimed = searches.some(({ seconds }) => seconds === undefined);
  return {
    searches: searches.sort(byCost),
    indexes,
    fix: indexFix(allLacking),
    unused: server.databases.flatMap((database) => unusedIndexes(database, filtersIn.get(database) ?? [])),
    notes: [
      ...(indexes.length > 0 ? [REINDEX] : []),
      ...(isUntimed
        ? ['The log has no durations, as with slapd 2.4, so the most frequent searches come first.']
        : []),
    ],
  };
}
