// Finds one sample connection for each kind that the rules distinguish, by address or strength.
import { FULL_MASK, formatAddress } from '@/lib/config/grammars/access/network';
import { fixedText } from '@/lib/config/grammars/access/template';
import type { Condition } from '@/lib/config/grammars/access/types';
import type { SecurityFactor } from '@/lib/config/grammars/core/restrictions';
import { settingsOf } from '@/lib/config/model/settings';
import { compilePattern } from '@/lib/ldap/pattern/pattern';
import { addressTester, isInNetwork } from '@/lib/simulator/access/address';
import { conditionsOf } from '@/lib/simulator/access/server-rules';
import { type SimulatedConnection, DEFAULT_PEERNAME } from '@/lib/simulator/connection';
import { STRENGTH_FIELD_OF } from '@/lib/simulator/operations/restrictions';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Truth } from '@/lib/simulator/truth';
import { truthCode } from '../partition/rule-classifier';
import { conditionKey } from '../reachability/relations';

export const MAX_CONNECTION_CASES = 64;

/** For each field, a value that no rule is likely to name. */
const UNNAMED = {
  peername: 'IP=198.51.100.7:40000',
  sockname: 'IP=198.51.100.1:389',
  sockurl: 'ldap://other.invalid/',
  domain: 'other.invalid',
};
const UNNAMED_PORT = 40_000;

export type ConnectionCondition = Extract<Condition, { kind: 'strength' | 'network' | 'address' }>;

export interface ConnectionCases {
  /** One of each kind. */
  readonly cases: readonly SimulatedConnection[];
  /** What the configurations ask of a connection, and how that comes out for each case. */
  readonly conditions: readonly {
    readonly condition: ConnectionCondition;
    readonly truths: readonly Truth[];
  }[];
  /** False where there were more kinds than we try. */
  readonly isComplete: boolean;
}

function connectionConditions(server: SimulatedServer): ConnectionCondition[] {
  const demanded = [server.frontend, ...server.databases]
    .flatMap(({ section }) => settingsOf(section, 'security'))
    .flatMap(({ value, directive: { span } }) =>
      value.flatMap(({ name, value: minimum }): Condition[] => {
        const field = STRENGTH_FIELD_OF[name.slice(0, -1) as SecurityFactor];
        return [{ kind: 'strength', field, minimum: Number(minimum), span }];
      }),
    );
  return [...conditionsOf(server), ...demanded].filter(
    (each) => each.kind === 'strength' || each.kind === 'network' || each.kind === 'address',
  );
}

/** Connection fields that satisfy the condition. For an address, also some that do not. */
function factsFor(condition: ConnectionCondition, ports: readonly number[]): SimulatedConnection[] {
  if (condition.kind === 'strength') return [{ [condition.field]: condition.minimum }];
  if (condition.kind === 'network') {
    const { address, mask, family } = condition.network;
    // Both ends, since a smaller network may take up one of them.
    const inside = [address + 1n, address, address | (FULL_MASK[family] & ~mask)]
      .filter((each) => (each & mask) === address)
      .flatMap((each) => ports.map((port) => `IP=${formatAddress(each, family)}:${port}`));
    const outside = mask === 0n ? 'PATH=/run/slapd/ldapi' : UNNAMED.peername;
    return [...inside, outside].map((peername) => ({ peername }));
  }
  const text = fixedText(condition.text);
  if (text === undefined) return [];
  const pattern = condition.style === 'regex' ? compilePattern(text) : undefined;
  const written = condition.style === 'path' ? `PATH=${text}` : text;
  const values = pattern ? (pattern.ok ? pattern.value.samples() : []) : [written];
  if (condition.style === 'subtree')
    return [text, `host.${text}`, UNNAMED.domain].map((domain) => ({ domain }));
  return [...values.filter(Boolean), UNNAMED[condition.field]].map((value) => ({ [condition.field]: value }));
}

/** The overall strength is never below that of any layer. */
function withFact(connection: SimulatedConnection, fact: SimulatedConnection): SimulatedConnection {
  const merged = { ...connection, ...fact };
  const ssf = Math.max(merged.ssf ?? 0, merged.tls_ssf ?? 0, merged.sasl_ssf ?? 0, merged.transport_ssf ?? 0);
  return ssf > 0 ? { ...merged, ssf } : merged;
}

function testerOf(
  condition: ConnectionCondition,
  { config }: SimulatedServer,
): (connection: SimulatedConnection) => Truth {
  if (condition.kind === 'strength')
    return (connection) => (connection[condition.field] ?? 0) >= condition.minimum;
  if (condition.kind === 'network')
    return ({ peername = DEFAULT_PEERNAME }) => isInNetwork(peername, condition.network);
  const matches = addressTester(condition, config);
  return (connection) => matches(fixedText(condition.text) ?? '', connection);
}

/**
 * The first case is the default connection. With `isSpelledOut`, it gets a value for each field that would leave
 * a condition unknown.
 */
export function connectionCases(servers: readonly SimulatedServer[], isSpelledOut = false): ConnectionCases {
  const distinct = new Map(
    servers.flatMap((server) =>
      connectionConditions(server).map(
        (condition) =>
          [conditionKey(condition, true), { condition, test: testerOf(condition, server) }] as const,
      ),
    ),
  );
  const tests = [...distinct.values()];
  const signature = (connection: SimulatedConnection): string =>
    tests.map(({ test }) => truthCode(test(connection))).join('');
  const ports = tests.flatMap(
    ({ condition }) => (condition.kind === 'network' && condition.network.port) || [],
  );
  const facts = tests.flatMap(({ condition }) => factsFor(condition, [...new Set([UNNAMED_PORT, ...ports])]));
  const open = tests.flatMap(({ condition, test }) =>
    isSpelledOut && condition.kind === 'address' && typeof test({}) !== 'boolean' ? condition.field : [],
  );
  const first: SimulatedConnection = Object.fromEntries(open.map((field) => [field, UNNAMED[field]]));
  const found = new Map([[signature(first), first]]);
  let isComplete = true;
  for (const connection of found.values()) {
    for (const next of facts.map((fact) => withFact(connection, fact))) {
      if (!isComplete || found.has(signature(next))) continue;
      isComplete = found.size < MAX_CONNECTION_CASES;
      if (isComplete) found.set(signature(next), next);
    }
  }
  const cases = [...found.values()];
  const conditions = tests.map(({ condition, test }) => ({
    condition,
    truths: cases.map((each) => test(each)),
  }));
  return { cases, conditions, isComplete };
}
