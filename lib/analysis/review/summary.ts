// The few sentences with which a review begins.
import { memoize } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute } from '@/lib/ldap/entry';
import { isSecretType } from '@/lib/ldap/secret-values';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { mayLackValues } from '@/lib/simulator/stored/hidden-values';
import { openWays } from './export/way-list';
import type { GrantTable } from './grants/types';
import type { WayReview } from './ways/review-ways';

type Found = Omit<WayReview, 'notes'>;

/** It takes no way, and so would otherwise be one cell among many. */
function secretsOpenToAll(
  { schema, dataset }: SimulatedServer,
  { rows, columns, grants }: GrantTable,
): string | undefined {
  const isStoredSecret = memoize((name: string): boolean => {
    const attribute = schema.describe(name);
    return (
      !!attribute &&
      isSecretType(attribute.type) &&
      dataset.entries.some((entry) => findAttribute(entry, attribute))
    );
  });
  for (const { id, label } of rows.filter(({ kind }) => kind === 'anonymous' || kind === 'users')) {
    const read = new Set(
      grants.flatMap(({ row, column, levels }) => (row === id && levels.includes('read') ? column : [])),
    );
    const names = columns.flatMap((column) =>
      read.has(column.id) ? column.attributes.filter(isStoredSecret) : [],
    );
    if (names.length > 0) return `${label} can read passwords or keys, in ${listed([...new Set(names)])}.`;
  }
  return undefined;
}

function waysInBrief({ paths, undeterminedPaths, warnings }: Found): string {
  const open = openWays(paths);
  const accepted = paths.filter((way) => way.accepted).length;
  const longer = paths.length - accepted - open.length;
  const who = new Set(open.flatMap(({ identities }) => identities)).size;
  const more =
    longer > 0 && `${open.length > 1 ? 'They lead' : 'It leads'} on to ${countOf(longer, 'longer way')}.`;
  const lead =
    open.length > 0
      ? `${countOf(who, 'identity', 'identities')} can get more rights, in ${countOf(open.length, 'way')}${accepted > 0 ? ` that ${open.length > 1 ? 'are' : 'is'} not accepted` : ''}.`
      : `No way to more rights was found${accepted > 0 ? `, apart from ${countOf(accepted, 'accepted way')}` : ''}.`;
  const ids = listed([...new Set(warnings.map(({ attribute }) => attribute))]);
  return [
    lead,
    more,
    undeterminedPaths.length > 0 && 'There may be others, which cannot be told.',
    ids && `People can write their own ${ids}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** A mistyped DN would otherwise get a confident report. */
function caveatAbout(server: SimulatedServer, as: NormalDn | undefined): string | undefined {
  if (!as || server.isRootDn(as) || !server.databaseOf(as) || server.dataset.get(as)) return undefined;
  return `The dataset has no entry ${as}, so it is taken as a bound identity without one.`;
}

export function caveatAboutExport(server: SimulatedServer): string | undefined {
  if (server.dataset.isPartial) return 'The dataset was cut short.';
  if (!server.dataset.roots.some((top) => mayLackValues(server, top))) return undefined;
  return 'A search made the dataset: unless it was bound as the rootdn, what the rules hid from it is missing here.';
}

export function summaryOf(
  server: SimulatedServer,
  as: NormalDn | undefined,
  table: GrantTable,
  found: Found,
): string {
  return [
    caveatAbout(server, as),
    waysInBrief(found),
    secretsOpenToAll(server, table),
    caveatAboutExport(server),
  ]
    .filter(Boolean)
    .join(' ');
}
