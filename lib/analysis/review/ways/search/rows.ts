// Gives each way one row, for all the identities that have it.
import { listed } from '@/lib/base/sentence';
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { conditionKey } from '../../../reachability/relations';
import { clauseOf, describeWay, riskOf, shortName } from '../describe';
import type { TrustIndex } from '../trusts/trust-index';
import type { FoundWay, Link } from './search';
import { MAX_STEPS } from './situation';
import { canBind } from './steps';
import type { Way } from '../types';

/** A way as one identity has it, with all for whom that one stands. */
export interface Proof extends FoundWay {
  readonly identities: readonly (readonly number[])[];
}

export interface FoundRow {
  readonly way: Way;
  /** The first is the one that the way shows. */
  readonly proofs: readonly Proof[];
}

function meaningOf({ method, aim, steps: [step] }: Link): unknown {
  const conditions = (step && clauseOf(step)?.conditions) ?? [];
  const attributes = method === 'write' ? step?.checks.map(({ attribute }) => attribute.name) : [];
  return [
    method,
    // A write that lets one act as one rootdn mostly does for the others too.
    method === 'proxy' && aim?.trust.kind === 'rootdn' ? 'rootdn' : aim?.trust.key,
    aim?.leaves,
    [...new Set(attributes)].filter((name) => name !== 'objectClass').sort(),
    conditions.map((condition) => conditionKey(condition, true)),
  ];
}

export function idOf(links: readonly Link[]): string {
  const digest = bytesToHex(sha256(JSON.stringify(links.map(meaningOf))));
  return `${links[0]?.method}-${digest.slice(0, 8)}`;
}

export function rowOf(index: TrustIndex, id: string, found: readonly Proof[]): FoundRow {
  const { population, server, connections } = index;
  // The steps that are easiest to repeat are those of somebody who can bind with a password today.
  const awkwardness = ({ start, steps, gain }: FoundWay): number =>
    steps.length +
    (gain.probe.entry.unknownContents ? 0.5 : 0) +
    (steps[0]?.actor.actingAs === undefined ? 0 : MAX_STEPS) +
    (start === 0 ||
    connections.all.some(
      (each) => canBind(server, { dn: population.dnOf(start), login: 'given' }, each) === true,
    )
      ? 0
      : 2 * MAX_STEPS);
  const worstRisk = Math.min(...new Set(found.map(({ gain }) => riskOf(gain))));
  const [shown] = found
    .filter(({ gain }) => riskOf(gain) === worstRisk)
    .map((way) => ({ way, rank: awkwardness(way) }))
    .sort((a, b) => a.rank - b.rank || a.way.gain.gravity - b.way.gain.gravity)
    .map(({ way }) => way);
  if (!shown) throw new RangeError('A way has at least one proof.');
  const has = new Uint8Array(population.all.length);
  for (const list of new Set(found.flatMap((proof) => proof.identities)))
    for (const identity of list) has[identity] = 1;
  const identities = population.all.filter((identity) => has[identity]);
  const prefix = shown.links.slice(0, shown.links.slice(0, -1).findLastIndex(({ gain }) => gain) + 1);
  const described = describeWay(index, shown, identities);
  const rootOf = ({ gain }: FoundWay): string[] =>
    gain.clause || !gain.actor.actingAs ? [] : [shortName(index, gain.actor.actingAs)];
  const otherRoots = [...new Set(found.filter(({ start }) => start === shown.start).flatMap(rootOf))].filter(
    (name) => !rootOf(shown).includes(name),
  );
  return {
    way: {
      id,
      ...described,
      ...(otherRoots.length > 0 && {
        sentence: `${described.sentence} They can act as ${listed(otherRoots)} in the same way.`,
      }),
      ...(prefix.length > 0 && { continues: idOf(prefix) }),
    },
    proofs: [shown, ...found.filter((way) => way !== shown)],
  };
}

/** Orders the proofs of two ways by risk, then by length, then by what is gained. */
export function gravestFirst(a: readonly FoundWay[], b: readonly FoundWay[]): number {
  const by = (measure: (way: FoundWay) => number): number => {
    const least = (ways: readonly FoundWay[]): number =>
      ways.reduce((low, way) => Math.min(low, measure(way)), Infinity);
    return least(a) - least(b);
  };
  return by(({ gain }) => riskOf(gain)) || by(({ steps }) => steps.length) || by(({ gain }) => gain.gravity);
}
