import { valueAt } from '@/lib/base/memo';
import { parseAuthzRule, type AuthzRule } from '@/lib/ldap/authz-rule';
import { ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, normalValues } from '@/lib/ldap/entry';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { mapUser } from '@/lib/simulator/identity/map';
import { authzPolicyOf, mayActAs, namesDn, type AuthzAttribute } from '@/lib/simulator/identity/proxy';
import { OperationEnded, Operation } from '@/lib/simulator/operations/operation';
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
}

interface Grant {
  readonly attribute: AuthzAttribute;
  readonly value: string;
  readonly holders: NormalDn[];
}

type StartOperation = (dn: NormalDn) => Operation;

const MAX_EDGES = 60;
const MAX_PAIRS = 1000;
/** For a value that is a search, each pair scans the dataset, so fewer pairs are tried. */
const MAX_ENTRIES_SEARCHED = 200_000;

function grantsOf({ dataset, schema }: SimulatedServer): Grant[] {
  const grants = new Map<string, Grant>();
  for (const attribute of ['authzTo', 'authzFrom'] as const) {
    const description = schema.builtIn(attribute);
    for (const entry of dataset.entries) {
      const held = findAttribute(entry, description);
      for (const value of held ? normalValues(held, schema).map(String) : []) {
        valueAt(grants, `${attribute} ${value}`, () => ({ attribute, value, holders: [] })).holders.push(
          entry.normalDn,
        );
      }
    }
  }
  return [...grants.values()];
}

function orUndetermined<T>(simulate: () => T): T | undefined {
  try {
    return simulate();
  } catch (error) {
    if (error instanceof OperationEnded) return undefined;
    throw error;
  }
}

/** The identities that an authzTo or authzFrom value names, before any access is checked. */
function identitiesNamedBy(operation: Operation, rule: AuthzRule): readonly NormalDn[] {
  const { server } = operation;
  const { dataset, schema } = server;
  if (rule.kind === 'dn' && rule.scope === 'base') return [rule.dn.normal];
  if (rule.kind === 'user')
    return [mapUser(operation, { ...rule, mechanism: rule.mechanism ?? 'AUTHZ' }) ?? []].flat();
  if (rule.kind === 'search') {
    const matches = rule.filter && compileFilter(rule.filter, schema);
    return dataset
      .walk(rule.base.normal, rule.scope)
      .flatMap((entry) => (matches?.(entry) ? [entry.normalDn] : []));
  }
  if (rule.kind === 'group') {
    const [group, attribute] = [dataset.get(rule.dn.normal), rule.attribute ?? schema.describe('member')];
    const members = group && attribute && findAttribute(group, attribute);
    return members ? (normalValues(members, schema) as NormalDn[]) : [];
  }
  return identitiesOf(server).flatMap(({ normalDn }) =>
    namesDn(operation, rule, normalDn) ? [normalDn] : [],
  );
}

function edgeOf(
  server: SimulatedServer,
  { attribute, value, holders }: Grant,
  start: StartOperation,
): ProxyEdge {
  const rule = parseAuthzRule(value, server.schema);
  const first = holders[0] ?? ROOT_DN;
  const named = (rule.ok && orUndetermined(() => identitiesNamedBy(start(first), rule.value))) || [];
  const isOne = rule.ok && rule.value.kind === 'dn' && rule.value.scope === 'base';
  const holder = {
    dns: holders,
    label: holders.length === 1 ? first : `entries with ${attribute}: ${value}`,
  };
  const other = { dns: named, label: (isOne && named[0]) || value };
  const [actors, targets] = attribute === 'authzTo' ? [holder, other] : [other, holder];

  const pairs = actors.dns.length * targets.dns.length;
  const searches = rule.ok && (rule.value.kind === 'search' || rule.value.kind === 'user');
  const tried = Math.min(
    pairs,
    MAX_PAIRS,
    searches ? Math.ceil(MAX_ENTRIES_SEARCHED / server.dataset.size) : pairs,
  );
  const trials = Array.from({ length: tried }, (_, index) => {
    const as = actors.dns[index % actors.dns.length] ?? ROOT_DN;
    const to = targets.dns[Math.floor(index / actors.dns.length)] ?? ROOT_DN;
    return { as, to, allowed: orUndetermined(() => mayActAs(start(as), to).allowed) };
  });
  const example = trials.find(({ allowed }) => !allowed) ?? trials.find(({ as, to }) => as !== to);
  return {
    actor: { label: actors.label, count: actors.dns.length },
    target: { label: targets.label, count: targets.dns.length },
    through: attribute,
    pairs,
    tried,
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
  return {
    policy: authzPolicyOf(server),
    edges: [...grants.slice(0, MAX_EDGES).map((grant) => edgeOf(server, grant, start)), ...rootEdges(server)],
    omitted: Math.max(0, grants.length - MAX_EDGES),
  };
}
