// Which line made a search return other entries or attributes than expected.
import { valueAt } from '@/lib/base/memo';
import { normalDnWord } from '@/lib/config/meaning/normal-words';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, normalValues } from '@/lib/ldap/entry';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { valueOrThrow } from '@/lib/ldap/parsed';
import type { Verdicts } from '@/lib/simulator/answers';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { FullQuestion } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Place } from '@/lib/simulator/trace';
import type { Difference } from '../difference';
import type { SearchFacts } from '../format';
import { searchFactsOf } from '../search-facts';
import { type PlacedCheck, SearchChecks } from './search-checks';

/**
 * Each item is the checks of one entry or value. The likeliest line decides as many items as came or went, and
 * of several such the earliest is the most specific.
 */
function likeliest(
  items: readonly (readonly PlacedCheck[])[],
  isAllowed: boolean,
  count: number,
): Place | undefined {
  const lines = new Map<string, { place: Place; items: Set<unknown> }>();
  for (const item of items)
    for (const place of item.filter((check) => check.isAllowed === isAllowed))
      valueAt(lines, `${place.line} ${place.file}`, () => ({ place, items: new Set() })).items.add(item);
  const all = [...lines.values()].sort((a, b) => a.place.line - b.place.line);
  const enough = all.filter((line) => line.items.size >= count);
  return (all.find((line) => line.items.size === count) ?? (enough.length === 1 ? enough[0] : undefined))
    ?.place;
}

function sizeLimitLine(
  simulator: Simulator,
  { as, connection, base, sizeLimit, pageSize }: FullQuestion<'search'>,
): Place | undefined {
  const limits = simulator.answer({ kind: 'limits', as, connection, base }, { trace: false });
  const name = pageSize ? 'size.prtotal' : sizeLimit ? 'size.hard' : 'size.soft';
  return 'sources' in limits && limits.sources[name].source !== 'default' ? limits.sources[name] : undefined;
}

export function blameFoundEntries(
  simulator: Simulator,
  question: FullQuestion<'search'>,
  { entries, result }: Verdicts['search'],
  expected: Partial<SearchFacts>,
  { path, extra = [], missing = [] }: Difference,
): Place | undefined {
  const { server, resolver } = simulator;
  const base = resolver.dn('base', question.base);
  if (!server.superiorOf(base)) return undefined;
  const { connection } = question;
  const checks = new SearchChecks(simulator, {
    ...question,
    connection,
    base,
    filter: valueOrThrow(parseFilter(question.filter)),
  });
  const actual = searchFactsOf(entries);
  const stored = (dns: readonly string[]): Entry[] =>
    dns.flatMap((dn) => server.dataset.get(normalDnWord(dn, server.schema) as NormalDn) ?? []);
  const found = stored(actual.dns);
  const surplus = actual.count - (expected.count ?? expected.dns?.length ?? actual.count);
  const isAboutLimit =
    result === RESULT.sizeLimitExceeded ? surplus !== 0 : path === 'result' && surplus >= 0;
  if (isAboutLimit) return sizeLimitLine(simulator, question);

  if (path === 'attributes' || path === 'values') {
    const more = actual.values - (expected.values ?? actual.values);
    const names = path === 'values' ? actual.attributes : [extra[0] ?? missing[0] ?? ''];
    const wanted = new Set(names.map((name) => server.schema.describe(name)));
    const values = found.flatMap((entry) =>
      entry.attributes
        .filter(({ description }) => wanted.has(description))
        .flatMap((held) =>
          normalValues(held, server.schema).map((value) =>
            checks.check(entry, held.description, 'read', value),
          ),
        ),
    );
    if (path === 'values')
      return likeliest(
        values.map((check) => [check]),
        more > 0,
        Math.abs(more),
      );
    const deciding = values.filter(({ isAllowed }) => isAllowed === extra.length > 0);
    return deciding.toSorted((a, b) => a.line - b.line)[0];
  }
  const among = (suspects: readonly Entry[], isAllowed: boolean, count: number): Place | undefined =>
    likeliest(
      suspects.map((entry) => checks.toReturn(entry)),
      isAllowed,
      count,
    );
  if (path === 'dns')
    return missing.length > 0
      ? among(stored(missing.slice(0, 1)), false, 1)
      : among(stored(extra.slice(0, 1)), true, 1);
  if (surplus === 0) return undefined;
  const returned = new Set(found);
  return surplus > 0
    ? among(found, true, surplus)
    : among(
        checks.matching().filter((entry) => !returned.has(entry)),
        false,
        -surplus,
      );
}
