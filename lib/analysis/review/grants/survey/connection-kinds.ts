// The kinds of connection that a review tries, and words for some of them.
import { memoize } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { requirements } from '@/lib/simulator/operations/restrictions';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type ConnectionCondition, MAX_CONNECTION_CASES, connectionCases } from '../../../impact/connections';
import { alternativesOf, describeCondition } from '../../../impact/findings/connection-words';

export interface ConnectionKinds {
  readonly cases: readonly SimulatedConnection[];
  readonly notes: readonly string[];
  /** Such as `over TLS`, for positions in `cases`. It is empty if all are chosen. */
  readonly words: (chosen: readonly number[]) => readonly string[];
}

const PROTECTIONS = {
  ssf: 'TLS or the like',
  tls_ssf: 'TLS',
  sasl_ssf: 'a SASL security layer',
  transport_ssf: 'a secure transport',
};

function inWords(condition: ConnectionCondition, holds: boolean): string {
  if (condition.kind !== 'strength') return `if ${describeCondition(condition, holds)}`;
  const { field, minimum } = condition;
  const strength = minimum > 1 ? ` (${field} ≥ ${minimum})` : '';
  return `${holds ? 'over' : 'not over'} ${PROTECTIONS[field]}${strength}`;
}

export function oneConnection(connection: SimulatedConnection): ConnectionKinds {
  return { cases: [connection], notes: [], words: () => [] };
}

export function everyConnection(server: SimulatedServer): ConnectionKinds {
  const kinds = connectionCases([server], true);
  const count = kinds.cases.length;
  const needsSasl = [server.frontend, ...server.databases].some((database) =>
    requirements(database).has('SASL'),
  );
  const wordsFor = (chosen: readonly number[]): string[] => {
    if (chosen.length === count) return [];
    const alternatives = alternativesOf(chosen, kinds).map((each) =>
      listed(each.map(({ condition, holds }) => inWords(condition, holds))),
    );
    return [alternatives.join(', or ')];
  };
  const remembered = memoize((key: string) => {
    const chosen = key.split(',').map(Number);
    const afterSasl = chosen.filter((index) => index >= count).map((index) => index - count);
    if (!needsSasl) return wordsFor(chosen);
    if (afterSasl.length === 0) return [...wordsFor(chosen), 'after a simple bind'];
    return [...wordsFor(afterSasl), ...(afterSasl.length * 2 === chosen.length ? [] : ['after a SASL bind'])];
  });
  const notes = [
    !kinds.isComplete &&
      `The rules tell more kinds of connection apart than the ${MAX_CONNECTION_CASES} that were tried, so access over the others is undetermined.`,
    kinds.conditions.some(
      ({ condition }) => condition.kind === 'address' && condition.text.references.length > 0,
    ) &&
      'A clause makes an address or a host name out of the entry’s DN. What it gives to such a client is undetermined.',
  ];
  return {
    cases: [
      ...kinds.cases,
      ...(needsSasl ? kinds.cases.map((each) => ({ ...each, bind: 'sasl' as const })) : []),
    ],
    notes: notes.filter((note) => typeof note === 'string'),
    words: (chosen) => remembered(chosen.join()),
  };
}
