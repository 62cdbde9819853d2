// The ways to more rights that a change of configuration opens.
import { scaled } from '@/lib/base/steps';
import type { Simulator } from '@/lib/simulator/simulator';
import type { BeforeAndAfter } from '../../impact/comparison';
import { type FoundRow, findWays, rowOf } from './find-ways';
import { TrustIndex } from './index/trust-index';
import { mayWorkOn } from './repeat-way';
import type { FoundWay } from './search';
import type { Way } from './types';

/** An impact is awaited at every save, so it gets less time than a review. */
const MAX_EFFORT = 300_000;

/** A way is the same to its owner whichever clause allows its steps. */
function outcomeOf({ links }: FoundWay): string {
  return JSON.stringify(links.map(({ method, aim }) => [method, aim?.trust.key, aim?.leaves]));
}

function* searched(
  simulator: Simulator,
): Generator<number, { index: TrustIndex; rows: readonly FoundRow[]; isCutShort: boolean }> {
  const index = yield* scaled(TrustIndex.of(simulator), 0, 0.5);
  return { index, ...(yield* scaled(findWays(index, { maxEffort: MAX_EFFORT }), 0.5, 1)) };
}

/** Each way has only those identities that lacked it before, or got less by it. */
export function* openedWays(
  simulators: BeforeAndAfter<Simulator>,
): Generator<number, { ways: Way[]; notes: string[] }> {
  const after = yield* scaled(searched(simulators.after), 0, 0.5);
  const before = after.rows.length > 0 ? yield* scaled(searched(simulators.before), 0.5, 1) : undefined;
  const known = new Map<string, number>();
  for (const { proofs, members } of before?.rows ?? [])
    for (const proof of proofs)
      for (const identity of members.get(proof.start) ?? []) {
        const key = `${outcomeOf(proof)} ${before?.index.population.dnOf(identity)}`;
        known.set(key, Math.min(proof.gain.gravity, known.get(key) ?? Infinity));
      }
  const { index } = after;
  const ways = after.rows.flatMap(({ way, proofs, members }) => {
    const opened = new Map<number, number[]>();
    for (const proof of proofs) {
      const outcome = outcomeOf(proof);
      const isNew = (identity: number): boolean =>
        proof.gain.gravity < (known.get(`${outcome} ${index.population.dnOf(identity)}`) ?? Infinity);
      const identities = members.get(proof.start)?.filter(isNew) ?? [];
      // The old side's search may have stopped early, or reached the same by a shorter way.
      const workedBefore = identities.includes(proof.start) && mayWorkOn(simulators.before.server, proof);
      if (identities.length > 0 && !workedBefore) opened.set(proof.start, identities);
    }
    const own = proofs.filter(({ start }) => opened.has(start));
    return own.length > 0 ? rowOf(index, way.id, own, opened).way : [];
  });
  const ids = new Set(ways.map(({ id }) => id));
  const notes = after.isCutShort
    ? [
        'The search for ways to more rights stopped at its limit of work, so this change may open others. A review searches longer.',
      ]
    : [];
  return { ways: ways.filter(({ continues }) => !continues || !ids.has(continues)), notes };
}
