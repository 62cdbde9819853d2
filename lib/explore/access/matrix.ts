import { valueAt } from '@/lib/base/memo';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { isExemptFromWriteChecks } from '@/lib/simulator/access/evaluate';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { requesters, requireValidConfig, variesByValue, type AskedConnection } from '../scenario';
import { identitiesOf, type IdentityGroup } from './identities';
import { UsableAccess } from './usable-access';

export interface MatrixColumn {
  /** Attributes that the same rules cover, and that therefore always get the same answer. */
  readonly attributes: readonly string[];
  readonly variesByValue: boolean;
}

export interface MatrixRow extends IdentityGroup {
  /** One for each column. */
  readonly cells: readonly string[];
}

export interface Matrix {
  readonly entry: string;
  readonly isAssumed: boolean;
  readonly columns: readonly MatrixColumn[];
  readonly rows: readonly MatrixRow[];
  /** Why some cells show less than the rules give. */
  readonly notes: readonly string[];
}

export interface MatrixInput {
  readonly entry: string;
  readonly connection: AskedConnection;
  readonly everyEntry: boolean;
}

/** The entry's own attributes, and those that a rule for it names. */
function attributesOf(server: SimulatedServer, entry: TargetEntry): AttributeDescription[] {
  const named = server
    .accessDatabaseOf(entry.normalDn)
    .rules.all.filter((rule) => rule.coversEntry(entry) !== false)
    .flatMap(({ source }) => source.target.attributes?.selectors ?? [])
    .flatMap((selector) => (selector.kind === 'attribute' ? [selector.attribute] : []));
  const own = entry.attributes
    .map(({ description }) => description)
    .filter((each) => !isExemptFromWriteChecks(each));
  return [...new Set([server.schema.builtIn('entry'), server.schema.builtIn('children'), ...own, ...named])];
}

function groupByRules(
  server: SimulatedServer,
  entry: TargetEntry,
): [AttributeDescription, ...AttributeDescription[]][] {
  const { rules } = server.accessDatabaseOf(entry.normalDn);
  const groups = new Map<string, [AttributeDescription, ...AttributeDescription[]]>();
  for (const attribute of attributesOf(server, entry)) {
    const covering = rules.forAttribute(attribute).filter(({ rule }) => rule.coversEntry(entry) !== false);
    const key = [
      isExemptFromWriteChecks(attribute),
      ...covering.map(({ rule, byAttribute }) => `${rule.place.position} ${byAttribute === true}`),
    ].join();
    const group = groups.get(key);
    if (group) group.push(attribute);
    else groups.set(key, [attribute]);
  }
  return [...groups.values()];
}

/** Every identity against every attribute of one entry. Equal rows are merged, so 50,000 identities stay a few rows. */
export function matrix(simulator: Simulator, input: MatrixInput): Matrix {
  requireValidConfig(simulator);
  const { server, resolver } = simulator;
  const entry = resolver.entry(input.entry);
  const database = server.accessDatabaseOf(entry.normalDn);
  const groups = groupByRules(server, entry);
  const requesterOf = requesters(simulator, input.connection);
  const access = new UsableAccess(server);
  const rows = new Map<string, MatrixRow>();
  for (const { dn, normalDn } of identitiesOf(server, input.everyEntry)) {
    const requester = requesterOf(normalDn);
    const cells = groups.map(([attribute]) => access.of({ requester, entry, attribute, value: undefined }));
    const isAlone = dn === '' || normalDn === database.rootDn || normalDn === entry.normalDn;
    valueAt(rows, isAlone ? dn : cells.join(), () => ({ cells, dns: [] })).dns.push(dn);
  }
  return {
    entry: entry.dn,
    isAssumed: entry.unknownContents !== undefined,
    columns: groups.map((group) => ({
      attributes: group.map(({ name }) => name),
      variesByValue: variesByValue(server, entry, group[0]),
    })),
    rows: [...rows.values()],
    notes: access.notes,
  };
}
