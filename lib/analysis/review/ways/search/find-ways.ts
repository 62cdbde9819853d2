// Finds the ways of every identity, the short ones first, within a limit of work.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { MAX_CONNECTION_CASES } from '../../../impact/connections';
import { Aims } from './aims';
import type { TrustIndex } from '../trusts/trust-index';
import { Places } from './places';
import { Probes } from './probes';
import { type FoundRow, type Proof, gravestFirst, idOf, rowOf } from './rows';
import { Search } from './search';
import { type Effort, MAX_STEPS } from './situation';
import { type Start, gainersOf, reviewedIdentities, startsOf } from './starts';

export interface WaySearch {
  /** The gravest first. */
  readonly rows: readonly FoundRow[];
  /** Why there may be more. */
  readonly undetermined: readonly string[];
  /** The search ended before it had tried all. */
  readonly isCutShort: boolean;
}

export interface WaySearchOptions {
  /** Keeps to this identity. It must be among those of the index. */
  readonly as?: NormalDn;
  readonly sensitive?: readonly string[];
  /** In access decisions. */
  readonly maxEffort?: number;
  /** Shares searches as on a large site. */
  readonly isCoarse?: boolean;
}

/** A few seconds' work. It is counted and not timed, so that a review can be repeated. */
const MAX_EFFORT = 1_000_000;
const LARGE_DATASET = 20_000;
/** More than anybody reads. */
const MAX_WAYS = 200;
/** The identities of all rows together. */
const MAX_LISTED = 300_000;
const MAX_REFUSED_CHOICES = 10;
const EFFORT_PER_YIELD = 10_000;

/** Each decision takes longer in a large dataset. */
function effortFor({ server }: TrustIndex): number {
  return server.dataset.size < LARGE_DATASET ? MAX_EFFORT : MAX_EFFORT / 2;
}

function cutShortNote(moves: number, left: readonly Start[], as: NormalDn | undefined): string {
  const count = new Set(left.flatMap(({ members }) => members)).size;
  const longer = moves < MAX_STEPS ? ', nor any longer way' : '';
  const advice = as === undefined ? ' A review of one identity searches further.' : '';
  return `The search reached its limit. It has not tried all ways of ${countOf(moves, 'step')} for ${countOf(count, 'identity', 'identities')}${longer}.${advice}`;
}

export function* findWays(index: TrustIndex, options: WaySearchOptions = {}): Generator<number, WaySearch> {
  const { as, sensitive = [], maxEffort = effortFor(index), isCoarse } = options;
  const { schema } = index.server;
  const effort: Effort = { spent: 0, undetermined: new Set() };
  const probes = new Probes(
    index,
    new Set(sensitive.flatMap((name) => schema.attributeType(name)?.name ?? [])),
  );
  const refusedChoices = new Map<string, string>();
  const tools = { index, effort, refusedChoices, probes, aims: new Aims(index), places: new Places(index) };
  const found = new Map<string, Proof[]>();
  const searches = new Map<Start, Search>();
  const notes: string[] = [];
  let open = startsOf(index, reviewedIdentities(index, as), isCoarse);
  let [reported, listed] = [0, 0];
  const isSpent = (): boolean => effort.spent > maxEffort || found.size >= MAX_WAYS;
  for (let moves = 1; moves <= MAX_STEPS && notes.length === 0; moves++) {
    for (const [done, start] of open.entries()) {
      const search = valueAt(searches, start, () => new Search(tools, start.identity));
      for (const way of search.deepen()) {
        if (way)
          valueAt(found, idOf(way.links), () => []).push({
            ...way,
            identities: gainersOf(index, start, way.gain),
          });
        if (way) effort.spent += start.classes?.length ?? 0;
        if (isSpent()) break;
        if (effort.spent - reported < EFFORT_PER_YIELD) continue;
        reported = effort.spent;
        yield Math.max(effort.spent / maxEffort, (moves - 1 + done / open.length) / MAX_STEPS);
      }
      if (isSpent()) {
        notes.push(cutShortNote(moves, open.slice(done), as));
        break;
      }
      if (search.isOver) searches.delete(start);
    }
    open = open.filter((start) => searches.has(start));
  }
  const rows: FoundRow[] = [];
  const all = [...found].sort(([, a], [, b]) => gravestFirst(a, b));
  for (const [id, proofs] of all) {
    if (listed > MAX_LISTED) break;
    const row = rowOf(index, id, proofs);
    rows.push(row);
    listed += row.way.identities.length;
  }
  if (rows.length < all.length)
    notes.push(
      `${countOf(all.length - rows.length, 'less grave way is', 'less grave ways are')} left out, since so many identities have them. Close the others first.`,
    );
  const reasons = new Set([
    ...(index.connections.isComplete
      ? []
      : [`The rules tell more kinds of connection apart than the ${MAX_CONNECTION_CASES} that were tried.`]),
    ...index.holders.undetermined,
    ...index.identities.actingAs.undetermined,
    ...effort.undetermined,
    ...[...refusedChoices.values()].slice(0, MAX_REFUSED_CHOICES),
  ]);
  return { rows, undetermined: [...notes, ...reasons], isCutShort: notes.length > 0 };
}
