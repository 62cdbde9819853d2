// Who makes a step of a way, and how the simulator runs it.
import { WRITE_PRIVILEGES, type Level } from '@/lib/config/grammars/access/privileges';
import type { AccessClause } from '@/lib/config/grammars/access/types';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Change } from '@/lib/ldap/ldif/change';
import type { Culprit } from '@/lib/ldap/schema-violation';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { type Requester, requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { mapName } from '@/lib/simulator/identity/map';
import { bind } from '@/lib/simulator/operations/bind';
import { Operation, orUndetermined } from '@/lib/simulator/operations/operation';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { makeChange } from '@/lib/simulator/operations/write/change';
import { loginStateOf } from '@/lib/simulator/overlays/password-policy/login-state';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type Truth, Unknown } from '@/lib/simulator/truth';
import { canActAs } from '../../acting-as';

export interface Actor {
  /** The DN that it binds as. */
  readonly dn: NormalDn;
  readonly actingAs?: NormalDn;
  /**
   * `given` is the widening identity's own login, by whatever means, and `kept` its password under another DN.
   * `set` is a password from a step.
   */
  readonly login: 'given' | 'kept' | 'set' | 'sasl';
  /** The password that a step set, or the name that SASL gives slapd. */
  readonly secret?: string;
}

/** A write check that a step passed. */
export interface PassedCheck {
  readonly dn: NormalDn;
  readonly attribute: AttributeDescription;
  readonly value: Value | undefined;
  readonly level: Level;
  /** Undefined for a rootdn. */
  readonly clause: AccessClause | undefined;
}

export interface Step {
  readonly actor: Actor;
  readonly connection: SimulatedConnection;
  readonly change: Change;
  readonly checks: readonly PassedCheck[];
}

export interface Refusal {
  readonly result: number;
  readonly reason: string;
  readonly culprit: Culprit | undefined;
}

export function effectiveDn({ dn, actingAs }: Actor): NormalDn {
  return actingAs ?? dn;
}

export function requesterFor(actor: Actor, connection: SimulatedConnection, operation?: string): Requester {
  return { dn: effectiveDn(actor), realDn: actor.dn, connection, operation };
}

/** Runs `work` with the server on other entries. */
export function onDataset<T>(server: SimulatedServer, dataset: Dataset, work: () => T): T {
  const earlier = server.dataset;
  server.dataset = dataset;
  try {
    return work();
  } finally {
    server.dataset = earlier;
  }
}

function anonymousOperation(
  server: SimulatedServer,
  connection: SimulatedConnection,
  kind: string,
): Operation {
  return new Operation(server, { ...requesterOf(ROOT_DN, connection), operation: kind }, undefined);
}

/** A simple bind, with the right password unless a step set one. */
export function canBind(
  server: SimulatedServer,
  { dn, login, secret }: Actor,
  connection: SimulatedConnection,
): Truth {
  const operation = anonymousOperation(server, connection, 'bind');
  const { result } = operation.run(() => bind(operation, dn, secret, login === 'kept'));
  return result instanceof Unknown ? result : result === RESULT.success;
}

export function canLogIn(server: SimulatedServer, actor: Actor, connection: SimulatedConnection): Truth {
  const { dn, actingAs, login, secret } = actor;
  // We know a password to work only in a simple bind.
  if ((login === 'set' || login === 'kept') && (connection.bind === 'sasl' || connection.sasl_ssf))
    return false;
  const mapped = (): NormalDn =>
    mapName(anonymousOperation(server, connection, 'search'), secret as NormalDn);
  const isBound =
    login === 'given' ||
    (login === 'sasl' ? orUndetermined(mapped) === dn : canBind(server, actor, connection));
  return isBound === true && actingAs !== undefined ? canActAs(server, dn, actingAs, connection) : isBound;
}

/** Whether a password policy lets the actor do nothing but change its password. */
export function mustChangePassword(server: SimulatedServer, { dn, login }: Actor): boolean {
  const account = login === 'sasl' ? undefined : server.dataset.get(dn);
  return (
    !!account &&
    orUndetermined(() => loginStateOf(anonymousOperation(server, {}, 'bind'), account)) === 'reset'
  );
}

/** Sends a change through the simulator, overlays and all. */
export function runChange(
  server: SimulatedServer,
  { actor, connection, change }: Omit<Step, 'checks'>,
): { dataset: Dataset; checks: PassedCheck[] } | Refusal | Unknown {
  const requester = requesterFor(actor, connection, change.kind === 'modrdn' ? 'rename' : change.kind);
  const operation = new Operation(server, requester, undefined);
  const checks: PassedCheck[] = [];
  let clause: AccessClause | undefined;
  const { result, reason, ended } = server.watching(
    {
      onClause: (matched) => void (matched.grant.adds & WRITE_PRIVILEGES && (clause = matched)),
      onGranted: ({ requester: { dn }, entry, attribute, value }, level) => {
        if (dn === requester.dn && (level === 'add' || level === 'delete' || level === 'write'))
          checks.push({ dn: entry.normalDn, attribute, value, level, clause });
      },
    },
    () => operation.run(() => makeChange(operation, change)),
  );
  if (result instanceof Unknown) return result;
  return result === RESULT.success
    ? { dataset: operation.context.effects.branch ?? server.dataset, checks }
    : { result, reason, culprit: ended?.culprit };
}
