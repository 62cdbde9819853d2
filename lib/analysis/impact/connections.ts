// Finds one sample connection for each kind that the rules distinguish, by address or strength.
import { formatAddress } from '@/lib/config/grammars/access/network';
import { fixedText } from '@/lib/config/grammars/access/template';
import type { Condition, StrengthField } from '@/lib/config/grammars/access/types';
import { settingsOf } from '@/lib/config/model/settings';
import { compilePattern } from '@/lib/ldap/pattern/pattern';
import { addressTester, isInNetwork } from '@/lib/simulator/access/address';
import { type SimulatedConnection, DEFAULT_PEERNAME } from '@/lib/simulator/connection';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { truthCode } from '../partition/rule-classifier';
import { conditionKey } from '../reachability/relations';

export const MAX_CONNECTION_CASES = 64;

const FACTOR_FIELDS: Readonly<Partial<Record<string, StrengthField>>> = {
  'tls=': 'tls_ssf',
  'transport=': 'transport_ssf',
  'sasl=': 'sasl_ssf',
  'ssf=': 'ssf',
  'simple_bind=': 'ssf',
};

function connectionConditions({ frontend, databases }: SimulatedServer): Condition[] {
  const sections = [frontend, ...databases];
  const inRules = sections.flatMap(({ rules }) =>
    rules.all.flatMap(({ source }) => source.clauses.flatMap(({ conditions }) => conditions)),
  );
  const demanded = sections
    .flatMap(({ section }) => settingsOf(section, 'security'))
    .flatMap(({ value, directive: { span } }) =>
      value.flatMap(({ name, value: minimum }): Condition[] => {
        const field = FACTOR_FIELDS[name];
        return field ? [{ kind: 'strength', field, minimum: Number(minimum), span }] : [];
      }),
    );
  return [...inRules, ...demanded].filter(
    ({ kind }) => kind === 'strength' || kind === 'network' || kind === 'address',
  );
}

/** Connection fields that satisfy the condition. For an address, also some that do not. */
function factsFor(condition: Condition): SimulatedConnection[] {
  if (condition.kind === 'strength') return [{ [condition.field]: condition.minimum }];
  if (condition.kind === 'network') {
    const { address, family, port = 40_000 } = condition.network;
    const inside = [address, address + 1n].map((each) => ({
      peername: `IP=${formatAddress(each, family)}:${port}`,
    }));
    return [...inside, { peername: 'IP=198.51.100.7:40000' }];
  }
  const text = condition.kind === 'address' ? fixedText(condition.text) : undefined;
  if (condition.kind !== 'address' || text === undefined) return [];
  const pattern = condition.style === 'regex' ? compilePattern(text) : undefined;
  const value = pattern
    ? pattern.ok && pattern.value.sample()
    : condition.style === 'path'
      ? `PATH=${text}`
      : text;
  const other = {
    peername: 'IP=198.51.100.7:40000',
    sockname: 'IP=198.51.100.1:389',
    sockurl: 'ldap://other.invalid/',
    domain: 'other.invalid',
  };
  return [...(value ? [{ [condition.field]: value }] : []), { [condition.field]: other[condition.field] }];
}

/** The overall strength is never below that of any layer. */
function withFact(connection: SimulatedConnection, fact: SimulatedConnection): SimulatedConnection {
  const merged = { ...connection, ...fact };
  const ssf = Math.max(merged.ssf ?? 0, merged.tls_ssf ?? 0, merged.sasl_ssf ?? 0, merged.transport_ssf ?? 0);
  return ssf > 0 ? { ...merged, ssf } : merged;
}

/** The first is the default connection. `isComplete` is false where there were more than we try. */
export function connectionCases(servers: readonly SimulatedServer[]): {
  cases: SimulatedConnection[];
  isComplete: boolean;
} {
  const conditions = new Map(
    servers.flatMap((server) =>
      connectionConditions(server).map(
        (condition) => [conditionKey(condition, true), { condition, server }] as const,
      ),
    ),
  );
  const tests = [...conditions.values()].map(({ condition, server }) => {
    if (condition.kind === 'strength')
      return (connection: SimulatedConnection) => (connection[condition.field] ?? 0) >= condition.minimum;
    if (condition.kind === 'network')
      return ({ peername = DEFAULT_PEERNAME }: SimulatedConnection) =>
        isInNetwork(peername, condition.network);
    const matches = condition.kind === 'address' && addressTester(condition, server.config);
    return (connection: SimulatedConnection) =>
      matches && matches(fixedText(condition.text) ?? '', connection);
  });
  const signature = (connection: SimulatedConnection): string =>
    tests.map((test) => truthCode(test(connection))).join('');
  const facts = [...conditions.values()].flatMap(({ condition }) => factsFor(condition));
  const cases = new Map<string, SimulatedConnection>([[signature({}), {}]]);
  for (const connection of cases.values()) {
    for (const next of facts.map((fact) => withFact(connection, fact))) {
      if (cases.has(signature(next))) continue;
      if (cases.size === MAX_CONNECTION_CASES) return { cases: [...cases.values()], isComplete: false };
      cases.set(signature(next), next);
    }
  }
  return { cases: [...cases.values()], isComplete: true };
}

function describeConnection(connection: SimulatedConnection): string {
  const facts = Object.entries(connection).map(([name, value]) => `${name}=${value}`);
  return facts.length === 0 ? 'a plain connection from 127.0.0.1' : `a connection with ${facts.join(' ')}`;
}

/** A phrase such as ", where ssf is below 128" for the chosen connections. It is empty if all are chosen. */
export function describeCases(chosen: readonly number[], cases: readonly SimulatedConnection[]): string {
  if (chosen.length === cases.length) return '';
  const isExactly = (test: (connection: SimulatedConnection) => boolean): boolean =>
    cases.every((connection, index) => test(connection) === chosen.includes(index));
  for (const [field, value] of cases.flatMap((connection) => Object.entries(connection)) as [
    keyof SimulatedConnection,
    string | number,
  ][]) {
    const isNumber = typeof value === 'number';
    const holds = (connection: SimulatedConnection): boolean =>
      isNumber ? Number(connection[field] ?? 0) >= value : connection[field] === value;
    if (isExactly(holds)) return `, where ${field} is ${isNumber ? 'at least ' : ''}${value}`;
    if (isExactly((connection) => !holds(connection)))
      return `, where ${field} is ${isNumber ? 'below' : 'not'} ${value}`;
  }
  const named = chosen.slice(0, 3).map((index) => describeConnection(cases[index] ?? {}));
  return `, on ${named.join(', or ')}${chosen.length > named.length ? `, or ${chosen.length - named.length} more kinds` : ''}`;
}
