// The ways to more rights that a change of configuration opens.
import { valueAt } from '@/lib/base/memo';
import { scaled } from '@/lib/base/steps';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Simulator } from '@/lib/simulator/simulator';
import type { BeforeAndAfter } from '../../impact/comparison';
import { findWays } from './search/find-ways';
import { TrustIndex } from './trusts/trust-index';
import { mayWorkOn } from './search/repeat-way';
import { type FoundRow, rowOf } from './search/rows';
import type { FoundWay } from './search/search';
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
  const known = new Map<string, Map<NormalDn | undefined, number>>();
  for (const proof of before?.rows.flatMap(({ proofs }) => proofs) ?? []) {
    const gravities = valueAt(known, outcomeOf(proof), () => new Map<NormalDn | undefined, number>());
    for (const dn of proof.identities.flat().map((identity) => before?.index.population.dnOf(identity)))
      gravities.set(dn, Math.min(proof.gain.gravity, gravities.get(dn) ?? Infinity));
  }
  const { index } = after;
  const ways = after.rows.flatMap(({ way, proofs }) => {
    const opened = proofs.flatMap((proof) => {
      const gravities = known.get(outcomeOf(proof));
      const identities = proof.identities
        .flat()
        .filter(
          (identity) => proof.gain.gravity < (gravities?.get(index.population.dnOf(identity)) ?? Infinity),
        );
      // The old side's search may have stopped early, or reached the same by a shorter way.
      const workedBefore = identities.includes(proof.start) && mayWorkOn(simulators.before.server, proof);
      return identities.length > 0 && !workedBefore ? { ...proof, identities: [identities] } : [];
    });
    return opened.length > 0 ? rowOf(index, way.id, opened).way : [];
  });
  const ids = new Set(ways.map(({ id }) => id));
  const notes = after.isCutShort
    ? [
        'The search for ways to more rights stopped at its limit of work, so this change may open others. A review searches longer.',
      ]
    : [];
  return { ways: ways.filter(({ continues }) => !continues || !ids.has(continues)), notes };
}
