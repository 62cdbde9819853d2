// Finds the ways of every identity, and gives each way one row.
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { conditionKey } from '../../reachability/relations';
import { isOutside } from '../identities';
import { Aims } from './aims';
import { clauseOf, describeWay } from './describe';
import type { TrustIndex } from './index/trust-index';
import { Places } from './places';
import { Probes } from './probes';
import { type FoundWay, type Link, Search } from './search';
import { type Effort, MAX_STEPS } from './situation';
import { canBind } from './steps';
import type { Way } from './types';

/** A way, with the proof for each kind of identity that has it. The first proof is the one that it shows. */
export interface FoundRow {
  readonly way: Way;
  readonly proofs: readonly FoundWay[];
  /** For the identity of each proof, all that it stands for. */
  readonly members: ReadonlyMap<number, readonly number[]>;
}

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
}

/** A few seconds' work. */
const MAX_EFFORT = 1_500_000;
/** More than anybody reads. */
const MAX_WAYS = 200;
const EFFORT_PER_YIELD = 10_000;

/** A rootdn needs no way. A DN that a rule names is nobody until it has some means to log in. */
export function canStartWays({ identities, server, population }: TrustIndex, identity: number): boolean {
  const means = identities.meansOf(identity);
  if (means !== 'named') return identities.canBind(identity) && means !== 'rootdn';
  const dn = population.dnOf(identity);
  return isOutside(server, dn) && !identities.standIns.has(dn);
}

function meaningOf({ method, aim, steps: [step] }: Link): unknown {
  const conditions = (step && clauseOf(step)?.conditions) ?? [];
  const attributes = method === 'write' ? step?.checks.map(({ attribute }) => attribute.name) : [];
  return [
    method,
    aim?.trust.key,
    aim?.leaves,
    [...new Set(attributes)].filter((name) => name !== 'objectClass').sort(),
    conditions.map((condition) => conditionKey(condition, true)),
  ];
}

function idOf(links: readonly Link[]): string {
  const digest = bytesToHex(sha256(JSON.stringify(links.map(meaningOf))));
  return `${links[0]?.method}-${digest.slice(0, 8)}`;
}

export function rowOf(
  index: TrustIndex,
  id: string,
  found: readonly FoundWay[],
  members: ReadonlyMap<number, readonly number[]>,
): FoundRow {
  const { population, server, connections } = index;
  // The steps that are easiest to repeat are those of somebody who can bind with a password today.
  const awkwardness = ({ start, steps }: FoundWay): number =>
    steps.length +
    (steps[0]?.actor.actingAs === undefined ? 0 : MAX_STEPS) +
    (start === 0 || connections.some((each) => canBind(server, population.dnOf(start), each) === true)
      ? 0
      : 2 * MAX_STEPS);
  const gravest = Math.min(...new Set(found.map(({ gain }) => gain.gravity)));
  const [shown] = found
    .filter(({ gain }) => gain.gravity === gravest)
    .map((way) => ({ way, rank: awkwardness(way) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ way }) => way);
  if (!shown) throw new RangeError('A way has at least one proof.');
  const identities = [...new Set(found.flatMap(({ start }) => members.get(start) ?? []))].sort(
    (a, b) => a - b,
  );
  const prefix = shown.links.slice(0, shown.links.slice(0, -1).findLastIndex(({ gain }) => gain) + 1);
  return {
    way: {
      id,
      ...describeWay(index, shown, identities),
      ...(prefix.length > 0 && { continues: idOf(prefix) }),
    },
    proofs: [shown, ...found.filter((way) => way !== shown)],
    members,
  };
}

/** Those whose ways are sought, by the one of each kind that stands for them. */
function startsOf(index: TrustIndex, as: NormalDn | undefined): Map<number, number[]> {
  const all =
    as === undefined
      ? index.population.all.filter((each) => canStartWays(index, each))
      : index.population.numbersOf([as]);
  const byKind = new Map<number, number[]>();
  for (const identity of all) valueAt(byKind, index.kindOf(identity), () => []).push(identity);
  return new Map([...byKind.values()].map((members) => [members[0] ?? 0, members]));
}

export function* findWays(
  index: TrustIndex,
  { as, sensitive = [], maxEffort = MAX_EFFORT }: WaySearchOptions = {},
): Generator<number, WaySearch> {
  const { schema } = index.server;
  const effort: Effort = { spent: 0, undetermined: new Set() };
  const probes = new Probes(
    index,
    new Set(sensitive.flatMap((name) => schema.attributeType(name)?.name ?? [])),
  );
  const tools = { index, effort, probes, aims: new Aims(index), places: new Places(index) };
  const starts = startsOf(index, as);
  const found = new Map<string, FoundWay[]>();
  const searches = new Map<number, Search>();
  let open = [...starts.keys()];
  let reported = 0;
  let cutAt: { moves: number; left: readonly number[] } | undefined;
  for (let moves = 1; moves <= MAX_STEPS && !cutAt; moves++) {
    for (const [done, start] of open.entries()) {
      const search = valueAt(searches, start, () => new Search(tools, start));
      const isSpent = (): boolean => effort.spent > maxEffort || found.size >= MAX_WAYS;
      for (const way of search.deepen()) {
        if (way) valueAt(found, idOf(way.links), () => []).push(way);
        if (isSpent()) break;
        if (effort.spent - reported < EFFORT_PER_YIELD) continue;
        reported = effort.spent;
        yield Math.max(effort.spent / maxEffort, (moves - 1 + done / open.length) / MAX_STEPS);
      }
      if (isSpent()) cutAt = { moves, left: open.slice(done) };
      if (cutAt) break;
      if (search.isOver) searches.delete(start);
    }
    open = open.filter((start) => searches.has(start));
  }
  const rows = [...found].map(([id, proofs]) => rowOf(index, id, proofs, starts));
  const gravity = ({ proofs: [shown] }: FoundRow): number => shown?.gain.gravity ?? 0;
  const risks = ['high', 'medium', 'low'];
  rows.sort(
    (a, b) =>
      risks.indexOf(a.way.risk) - risks.indexOf(b.way.risk) ||
      a.way.steps.length - b.way.steps.length ||
      gravity(a) - gravity(b),
  );
  const reasons = new Set([
    ...index.holders.undetermined,
    ...index.identities.actingAs.undetermined,
    ...effort.undetermined,
  ]);
  const left = cutAt?.left.flatMap((start) => starts.get(start) ?? []).length ?? 0;
  const cut = cutAt && [
    found.size >= MAX_WAYS
      ? `The search stopped at ${MAX_WAYS} ways.`
      : 'The search stopped at its limit of work.',
    `It has not tried all ways of ${countOf(cutAt.moves, 'move')} for ${countOf(left, 'identity', 'identities')}${cutAt.moves < MAX_STEPS ? ', nor any longer way' : ''}.`,
    as === undefined
      ? 'Close some of these, or review one identity at a time.'
      : 'Close some of these first.',
  ];
  return { rows, undetermined: [...(cut ? [cut.join(' ')] : []), ...reasons], isCutShort: !!cutAt };
}
