// The ways to more rights that a change of configuration opens.
import { scaled } from '@/lib/base/steps';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type BeforeAndAfter, onBothSides, type Comparison } from '../../impact/comparison';
import { everyConnection } from '../grants/survey/connection-kinds';
import { Identities } from '../identities';
import { findWays } from './search/find-ways';
import { mayWorkOn } from './search/repeat-way';
import { type Proof, rowOf } from './search/rows';
import { TrustIndex } from './trusts/trust-index';
import type { Way } from './types';

/** An impact is awaited at every save, so it gets less time than a review. */
const MAX_EFFORT = 150_000;

const CUT_SHORT =
  'The search for ways to more rights stopped at its limit, so this change may open others. A review searches further.';

/** Whether the rules let an identity make the writes of a proof's first step, on its own entry if they are. */
function mayBegin(
  server: SimulatedServer,
  index: TrustIndex,
  { start, steps: [step] }: Proof,
  identity: number,
): boolean {
  const [dn, startDn] = [index.population.dnOf(identity), index.population.dnOf(start)];
  return !!step?.checks.every((check) => {
    const entry = server.dataset.get(check.dn === startDn ? dn : check.dn);
    const attribute = server.schema.describe(check.attribute.name);
    if (!entry || !attribute) return true;
    const request = {
      requester: requesterOf(dn, step.connection),
      entry,
      attribute,
      value: check.value === startDn ? dn : check.value,
    };
    return decideAccess(server.accessDatabaseOf(entry.normalDn), request).allows(check.level) !== false;
  });
}

/** Those of a proof's identities to whom it is new. The old rules may have told apart those that are now alike. */
function newTo(before: SimulatedServer, index: TrustIndex, proof: Proof): number[] {
  const servers = { before, after: index.server };
  const begins = (identity: number): BeforeAndAfter<boolean> =>
    onBothSides((side) => mayBegin(servers[side], index, proof, identity));
  const isEnabled = ({ before: could, after: can }: BeforeAndAfter<boolean>): boolean => can && !could;
  const identities = proof.identities.flat();
  if (mayWorkOn(before, proof))
    return identities.filter((identity) => identity !== proof.start && isEnabled(begins(identity)));
  return isEnabled(begins(proof.start))
    ? identities.filter((identity) => !mayBegin(before, index, proof, identity))
    : identities;
}

/** Each way has only those identities that lacked it before. */
export function* openedWays({
  simulators: { before, after },
  populations,
}: Comparison): Generator<number, { ways: Way[]; notes: string[] }> {
  const identities = new Identities(after.server, everyConnection(after.server).cases, [], populations.after);
  const index = yield* scaled(TrustIndex.of(after, [], identities), 0, 0.5);
  const { rows, isCutShort } = yield* scaled(findWays(index, { maxEffort: MAX_EFFORT }), 0.5, 0.9);
  const ways: Way[] = [];
  for (const [done, { way, proofs }] of rows.entries()) {
    yield 0.9 + (0.1 * done) / rows.length;
    const opened = proofs
      .map((proof) => ({ ...proof, identities: [newTo(before.server, index, proof)] }))
      .filter((proof) => proof.identities.flat().length > 0);
    if (opened.length > 0) ways.push(rowOf(index, way.id, opened).way);
  }
  const ids = new Set(ways.map(({ id }) => id));
  return {
    ways: ways.filter(({ continues }) => !continues || !ids.has(continues)),
    notes: isCutShort ? [CUT_SHORT] : [],
  };
}
