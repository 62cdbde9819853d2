import { valueAt } from '@/lib/base/memo';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { findAttribute } from '@/lib/ldap/entry';
import { requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { bind } from '@/lib/simulator/operations/bind';
import { Operation } from '@/lib/simulator/operations/operation';
import { resultName } from '@/lib/simulator/operations/result-codes';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import { type Comparison, SIDES, onBothSides } from '../comparison';
import type { ConnectionCases } from '../connections';
import type { ImpactFinding } from '../types';
import { describeCases } from './connection-words';
import { findingFrom } from './finding';
import type { GroupNamer } from './group-namer';

const PROGRESS_INTERVAL = 2000;

/** An overlay can only refuse a bind that the rules allow, so an undetermined bind counts as a success. */
function bindResult(server: SimulatedServer, dn: NormalDn, connection: SimulatedConnection): number {
  const operation = new Operation(
    server,
    { ...requesterOf(ROOT_DN, connection), operation: 'bind' },
    undefined,
  );
  const { result } = operation.run(() => bind(operation, dn));
  return result instanceof Unknown ? 0 : result;
}

export function* bindFindings(
  comparison: Comparison,
  wording: GroupNamer,
  kinds: ConnectionCases,
): Generator<number, ImpactFinding[]> {
  const { population, populations } = comparison;
  const { cases } = kinds;
  const password = population.server.schema.builtIn('userPassword');
  const groups = new Map<
    string,
    { refusal: number; isGain: boolean; cases: number[]; identities: number[] }
  >();
  for (const identity of population.all) {
    if (identity % PROGRESS_INTERVAL === 0) yield identity / population.all.length;
    const entry = population.entries[identity - 1];
    const isRoot = SIDES.some((side) =>
      populations[side].server.databases.some(({ rootDn }) => rootDn === population.dnOf(identity)),
    );
    if (entry && !isRoot && !findAttribute(entry, password)) continue;
    const results = cases.map((connection) =>
      onBothSides((side) =>
        bindResult(populations[side].server, populations[side].dnOf(identity), connection),
      ),
    );
    for (const isGain of [true, false]) {
      const changed = results.flatMap(({ before, after }, index) =>
        (before === 0) !== isGain && (after === 0) === isGain ? index : [],
      );
      const { before = 0, after = 0 } = results[changed[0] ?? -1] ?? {};
      if (changed.length === 0) continue;
      valueAt(groups, `${before} ${after} ${changed.join()} ${identity === 0}`, () => ({
        refusal: after,
        isGain,
        cases: changed,
        identities: [],
      })).identities.push(identity);
    }
  }
  return [...groups.values()].map((group) => {
    const listed = wording.list(group.identities);
    const effect = group.isGain ? 'can now bind' : `can no longer bind (${resultName(group.refusal)})`;
    return findingFrom(
      comparison,
      { kind: 'bind', entry: listed.identities[0] ?? '', connection: cases[group.cases[0] ?? 0] },
      {
        kind: 'bind',
        direction: group.isGain ? 'gain' : 'loss',
        risk: group.isGain ? 'medium' : 'high',
        sentence: `${wording.who(group.identities, ['account', 'accounts']).text} ${effect}${describeCases(group.cases, kinds)}.`,
        ...listed,
      },
    );
  });
}
