import { valueAt } from '@/lib/base/memo';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { findAttribute } from '@/lib/ldap/entry';
import { requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { bind } from '@/lib/simulator/operations/bind';
import { Operation, orUndetermined } from '@/lib/simulator/operations/operation';
import { resultName } from '@/lib/simulator/operations/result-codes';
import { type LoginState, loginStateOf } from '@/lib/simulator/overlays/password-policy/login-state';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import { type BeforeAndAfter, type Comparison, SIDES, onBothSides } from '../comparison';
import type { ConnectionCases } from '../connections';
import type { ImpactFinding } from '../types';
import { describeCases } from './connection-words';
import { findingFrom } from './finding';
import type { GroupNamer } from './group-namer';

const PROGRESS_INTERVAL = 2000;

interface Login {
  /** Undefined if it is undetermined. */
  readonly result: number | undefined;
  readonly state?: LoginState;
}

type Effect = Pick<ImpactFinding, 'direction' | 'risk'> & { readonly words: string };

const REFUSALS: Partial<Record<LoginState, string>> = {
  locked: ', as the password policy locks the account',
  expired: ', as the password has expired',
};

function loginOf(server: SimulatedServer, dn: NormalDn, connection: SimulatedConnection): Login {
  const operation = new Operation(
    server,
    { ...requesterOf(ROOT_DN, connection), operation: 'bind' },
    undefined,
  );
  const { result, ended } = operation.run(() => bind(operation, dn));
  if (result instanceof Unknown) return { result: undefined };
  const account = result === 0 || ended?.refusedBy === 'ppolicy' ? server.dataset.get(dn) : undefined;
  return { result, state: account && orUndetermined(() => loginStateOf(operation, account)) };
}

function effectOf({ before, after }: BeforeAndAfter<Login>): Effect | undefined {
  if (before.result === after.result && (before.state === after.state || after.result !== 0))
    return undefined;
  if (after.result === undefined)
    return { direction: 'undetermined', risk: 'medium', words: 'may or may not be able to bind' };
  if (after.result !== 0) {
    const words = `can no longer bind (${resultName(after.result)})${(after.state && REFUSALS[after.state]) ?? ''}`;
    return before.result ? undefined : { direction: 'loss', risk: 'high', words };
  }
  if (after.state === 'reset')
    return {
      direction: before.result ? 'gain' : 'loss',
      risk: 'high',
      words: 'can bind, but then only change the password',
    };
  if (after.state === 'grace')
    return {
      direction: before.result ? 'gain' : 'loss',
      risk: 'high',
      words: `${before.result ? 'can now bind, but' : 'can bind'} only until the grace logins of an expired password run out`,
    };
  if (before.result === 0)
    return { direction: 'gain', risk: 'medium', words: 'can bind without having to change the password' };
  return before.result === undefined
    ? undefined
    : { direction: 'gain', risk: 'medium', words: 'can now bind' };
}

export function* bindFindings(
  comparison: Comparison,
  wording: GroupNamer,
  kinds: ConnectionCases,
): Generator<number, ImpactFinding[]> {
  const { population, populations } = comparison;
  const { cases } = kinds;
  const password = population.server.schema.builtIn('userPassword');
  const groups = new Map<string, Effect & { cases: number[]; identities: number[] }>();
  for (const identity of population.all) {
    if (identity % PROGRESS_INTERVAL === 0) yield identity / population.all.length;
    const entry = population.entries[identity - 1];
    const isRoot = SIDES.some((side) => populations[side].server.isRootDn(population.dnOf(identity)));
    if (entry && !isRoot && !findAttribute(entry, password)) continue;
    const effects = new Map<string, Effect & { cases: number[] }>();
    cases.forEach((connection, index) => {
      const effect = effectOf(
        onBothSides((side) =>
          loginOf(populations[side].server, populations[side].dnOf(identity), connection),
        ),
      );
      if (effect) valueAt(effects, effect.words, () => ({ ...effect, cases: [] })).cases.push(index);
    });
    for (const effect of effects.values()) {
      const key = `${effect.words} ${effect.direction} ${effect.cases.join()} ${identity === 0}`;
      valueAt(groups, key, () => ({ ...effect, identities: [] })).identities.push(identity);
    }
  }
  return [...groups.values()].map(({ direction, risk, words, cases: changed, identities }) => {
    const listed = wording.list(identities);
    return findingFrom(
      comparison,
      { kind: 'bind', entry: listed.identities[0] ?? '', connection: cases[changed[0] ?? 0] },
      {
        kind: 'bind',
        direction,
        risk,
        sentence: `${wording.who(identities, ['account', 'accounts']).text} ${words}${describeCases(changed, kinds)}.`,
        ...listed,
      },
    );
  });
}
