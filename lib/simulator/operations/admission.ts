// Whether slapd takes a kind of request at all, before it reads an entry or tries an access rule.
import { valueAt } from '@/lib/base/memo';
import { ALL_PRIVILEGES, type Level, NEEDS, WRITE_PRIVILEGES } from '@/lib/config/grammars/access/privileges';
import { lastSetting } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { WHO_AM_I } from '@/lib/ldap/oids';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { AccessRequest, Requester } from '../access/request';
import type { SimulatedDatabase, SimulatedServer } from '../simulated-server';
import { placeOf } from '../trace';
import { Unknown } from '../truth';
import { databaseToBindTo } from './bind';
import { noDatabase } from './naming';
import { Operation, OperationEnded } from './operation';
import { PASSWORD_MODIFY, UPDATES, checkRestrictions, isSaslIdentity } from './restrictions';
import { RESULT, resultName } from './result-codes';
import { checkShadow, databaseToChange } from './write/preconditions';

export type OperationKind = 'bind' | 'search' | 'compare' | 'add' | 'modify' | 'rename' | 'delete';

export interface Refusal<Kind = OperationKind> {
  readonly kind: Kind;
  readonly ended: OperationEnded;
}

/** Their names in `restrict`. */
const OTHER_KINDS = { password: PASSWORD_MODIFY, whoami: `extended=${WHO_AM_I}`, saslBind: 'bind' } as const;

type AdmittedKind = OperationKind | keyof typeof OTHER_KINDS;

function admit(operation: Operation, kind: AdmittedKind, dn: NormalDn): void {
  const { server } = operation;
  // Who am I? goes to the database that the client is bound to.
  const isBound = kind === 'whoami' && operation.requester.realDn !== ROOT_DN;
  const bound = isBound ? server.superiorOf(operation.requester.realDn) : undefined;
  if (kind === 'whoami' || kind === 'saslBind') return checkRestrictions(operation, bound ?? server.frontend);
  if (kind === 'password') checkRestrictions(operation, server.frontend);
  if (kind === 'bind') databaseToBindTo(operation, dn);
  else if (kind === 'password' || UPDATES.has(kind)) checkShadow(operation, databaseToChange(operation, dn));
  else if (dn === ROOT_DN || dn === server.schemaDn) checkRestrictions(operation, server.frontend);
  else {
    const database = kind === 'search' ? server.superiorOf(dn) : server.databaseOf(dn);
    checkRestrictions(operation, database ?? noDatabase(operation, dn, RESULT.noSuchObject));
  }
}

/** Why slapd turns such a request away, if it does. */
export function refusalOf<Kind extends AdmittedKind>(
  server: SimulatedServer,
  requester: Requester,
  kind: Kind,
  dn: NormalDn,
): Refusal<Kind> | undefined {
  const names: Partial<Record<AdmittedKind, string>> = OTHER_KINDS;
  try {
    admit(new Operation(server, { ...requester, operation: names[kind] ?? kind }, undefined), kind, dn);
    return undefined;
  } catch (error) {
    if (error instanceof OperationEnded) return { kind, ended: error };
    throw error;
  }
}

export function describeRefusal({ config }: SimulatedServer, { kind, ended }: Refusal): string {
  const { result, message, span } = ended;
  if (result instanceof Unknown) return message;
  const place = span?.end ? placeOf(config, span) : undefined;
  return `slapd refuses the ${kind} before it tries any rule (${resultName(result)}${place ? `, ${place.file}:${place.line}` : ''}). ${message}`;
}

/** The privileges that each operation uses on an attribute. `entry` and `children` are not written by a modify. */
function usesOf({ name }: AttributeDescription): [OperationKind, number][] {
  const writes: [OperationKind, number][] =
    name === 'entry' || name === 'children'
      ? [
          ['add', NEEDS.add & ~NEEDS.delete],
          ['delete', NEEDS.delete & ~NEEDS.add],
          ['modify', NEEDS.manage | (NEEDS.increment & ~NEEDS.add)],
        ]
      : [['modify', WRITE_PRIVILEGES | NEEDS.manage]];
  return [['search', NEEDS.search | NEEDS.read], ['compare', NEEDS.compare], ...writes];
}

/** A refusal, with the privileges that it makes useless. */
export interface Barrier extends Refusal {
  readonly privileges: number;
}

/** The refusals that make any of the `wanted` privileges useless. */
export function barriersOf(
  server: SimulatedServer,
  { requester, entry, attribute }: AccessRequest,
  wanted = ALL_PRIVILEGES,
): Barrier[] {
  return usesOf(attribute).flatMap(([kind, privileges]) => {
    const refusal = privileges & wanted ? refusalOf(server, requester, kind, entry.normalDn) : undefined;
    // A write that is chained to a provider may well succeed.
    return refusal && !(refusal.ended.result instanceof Unknown) ? { ...refusal, privileges } : [];
  });
}

/** Finds the barriers for requesters that share one connection. Most share their barriers too. */
export class Barriers {
  private readonly known = new Map<SimulatedDatabase | undefined, Map<string, Barrier[]>>();

  constructor(private readonly server: SimulatedServer) {}

  of(request: AccessRequest): readonly Barrier[] {
    const { server } = this;
    const { requester, entry, attribute } = request;
    const dn = entry.normalDn;
    const isComputed = dn === ROOT_DN || dn === server.schemaDn;
    const database = isComputed ? server.frontend : server.databaseOf(dn);
    const isReplicator = !!database && lastSetting(database.section, 'updatedn')?.value === requester.dn;
    const key = `${attribute.name} ${requester.dn === ROOT_DN} ${isSaslIdentity(requester.realDn)} ${isReplicator}`;
    return valueAt(
      valueAt(this.known, database, () => new Map<string, Barrier[]>()),
      key,
      () => barriersOf(server, request),
    );
  }
}

export function barrierTo(level: Level, barriers: readonly Barrier[]): Barrier | undefined {
  return barriers.find(({ privileges }) => privileges & NEEDS[level]);
}
