import { ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { grantsOf, pairsOfGrant, type Grant } from '@/lib/simulator/identity/grants';
import { authzPolicyOf, mayActAs, type AuthzAttribute } from '@/lib/simulator/identity/proxy';
import { whyOmitted } from '@/lib/simulator/omitted-attributes';
import { Operation, orUndetermined } from '@/lib/simulator/operations/operation';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { identitiesOf } from './access/identities';
import { requesters, requireValidConfig, type AskedConnection } from './scenario';

/** One identity, or all that a value names. */
export interface ProxyParty {
  readonly label: string;
  /** Absent where it is anyone at all. */
  readonly count?: number;
}

export interface ProxyEdge {
  readonly actor: ProxyParty;
  readonly target: ProxyParty;
  readonly through: AuthzAttribute | 'rootdn';
  /** Of the pairs of an actor and a target: how many there are, were tried, are allowed, and cannot be told. */
  readonly pairs: number;
  readonly tried: number;
  readonly allowed: number;
  readonly undetermined: number;
  readonly example?: { readonly as: string; readonly to: string };
}

export interface ProxyGraph {
  readonly policy: string;
  readonly edges: readonly ProxyEdge[];
  /** How many more distinct values the dataset has than are drawn. */
  readonly omitted: number;
  /** Why there may be values that the dataset does not show. */
  readonly unknown?: string;
}

type StartOperation = (dn: NormalDn) => Operation;

const MAX_EDGES = 60;

function edgeOf(grant: Grant, start: StartOperation, identities: readonly NormalDn[]): ProxyEdge {
  const { attribute, value, holders } = grant;
  const first = holders[0] ?? ROOT_DN;
  const { named, isOne, pairs } = pairsOfGrant(start(first), grant, identities);
  const holder = {
    dns: holders,
    label: holders.length === 1 ? first : `entries with ${attribute}: ${value}`,
  };
  const other = { dns: named, label: (isOne && named[0]) || value };
  const [actors, targets] = attribute === 'authzTo' ? [holder, other] : [other, holder];

  const trials = pairs.map(({ as, to }) => ({
    as,
    to,
    allowed: orUndetermined(() => mayActAs(start(as), to).allowed),
  }));
  const example = trials.find(({ allowed }) => !allowed) ?? trials.find(({ as, to }) => as !== to);
  return {
    actor: { label: actors.label, count: actors.dns.length },
    target: { label: targets.label, count: targets.dns.length },
    through: attribute,
    pairs: actors.dns.length * targets.dns.length,
    tried: pairs.length,
    allowed: trials.filter(({ allowed }) => allowed).length,
    undetermined: trials.filter(({ allowed }) => allowed === undefined).length,
    example: example && { as: example.as, to: example.to },
  };
}

function rootEdges(server: SimulatedServer): ProxyEdge[] {
  return server.databases.flatMap(({ rootDn, keepsEntries, isSubordinate, suffixes: [suffix = ROOT_DN] }) => {
    if (!rootDn || !keepsEntries || isSubordinate) return [];
    const counts = { pairs: 1, tried: 1, allowed: 1, undetermined: 0 };
    const parties = { actor: { label: rootDn, count: 1 }, target: { label: `anyone under ${suffix}` } };
    return [{ ...parties, ...counts, through: 'rootdn' as const, example: { as: rootDn, to: suffix } }];
  });
}

/** Who may act as whom: an edge for each distinct value of authzTo and authzFrom, tried as slapd would. */
export function proxyGraph(
  simulator: Simulator,
  { connection }: { connection: AskedConnection },
): ProxyGraph {
  requireValidConfig(simulator);
  const { server } = simulator;
  const requesterOf = requesters(simulator, { ...connection, realDn: undefined });
  const start: StartOperation = (dn) =>
    new Operation(server, { ...requesterOf(dn), operation: 'search' }, undefined);
  const grants = grantsOf(server);
  const identities = identitiesOf(server).map(({ normalDn }) => normalDn);
  return {
    policy: authzPolicyOf(server),
    edges: [
      ...grants.slice(0, MAX_EDGES).map((grant) => edgeOf(grant, start, identities)),
      ...rootEdges(server),
    ],
    omitted: Math.max(0, grants.length - MAX_EDGES),
    unknown: whyOmitted(server, server.schema.builtIn('authzTo'))?.reason,
  };
}
