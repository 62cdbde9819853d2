import { memoize } from '@/lib/base/memo';
import { formatPrivileges } from '@/lib/config/grammars/access/privileges';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Decision } from '@/lib/simulator/access/evaluate';
import type { Requester, TargetEntry } from '@/lib/simulator/access/request';
import type { ConnectionInput } from '@/lib/simulator/questions';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { UNDETERMINED } from './access/access-label';

export type AskedConnection = ConnectionInput;

/** Throws if slapd would refuse the configuration, since no view may show a verdict on it. */
export function requireValidConfig({ server }: Simulator): void {
  if (whySlapdRefuses(server.config))
    throw new Error('Nothing is decided while the configuration has errors.');
}

const labelOf = memoize(formatPrivileges);

/** Such as `read`, `=wx` or `undetermined`. */
export function accessOf({ granted, possible }: Pick<Decision, 'granted' | 'possible'>): string {
  return granted === possible ? labelOf(granted) : UNDETERMINED;
}

/** Returns a function that makes a requester for each DN, all with the same connection. */
export function requesters(
  { resolver }: Simulator,
  connection: AskedConnection,
): (dn: NormalDn) => Requester {
  const { realDn } = resolver.requester('', connection);
  return (dn) => ({ dn, realDn: connection.realDn === undefined ? dn : realDn, connection });
}

/** Whether a rule with `val` or the `self` modifier may decide otherwise for certain values. */
export function variesByValue(
  server: SimulatedServer,
  entry: TargetEntry,
  attribute: AttributeDescription,
): boolean {
  return server
    .accessDatabaseOf(entry.normalDn)
    .rules.forAttribute(attribute)
    .some(({ rule }) => {
      const { target, clauses } = rule.source;
      return (
        (target.value !== undefined || clauses.some(({ ownValueOnly }) => ownValueOnly)) &&
        rule.coversEntry(entry) !== false
      );
    });
}

/** Remembers the last result for each simulator, for work that a run of queries shares. */
export function rememberLast<Input, Output>(
  compute: (simulator: Simulator, input: Input) => Output,
): typeof compute {
  const last = new WeakMap<Simulator, { key: string; output: Output }>();
  return (simulator, input) => {
    const key = JSON.stringify(input);
    let known = last.get(simulator);
    if (known?.key !== key) last.set(simulator, (known = { key, output: compute(simulator, input) }));
    return known.output;
  };
}
