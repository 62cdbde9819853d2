// What an export may lack because the access rules hid it from the search that made it.
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { decideAccess } from '../access/evaluate';
import { requesterOf } from '../access/request';
import type { SimulatedServer } from '../simulated-server';
import { Unknown } from '../truth';

export const EXPORT_ADVICE = 'Export with slapcat, or as the rootdn.';

/** Whether a search made the dataset, and its bind is not known to be the rootdn. */
export function mayLackValues(server: SimulatedServer, { normalDn }: Entry): boolean {
  const { exporter } = server.dataset;
  return !!exporter && (exporter.dn === undefined || exporter.dn !== server.databaseOf(normalDn)?.rootDn);
}

/** Only a snapshot says who made it. The rules of today stand in for those of that time. */
export function whyHiddenFromSnapshot(
  server: SimulatedServer,
  entry: Entry,
  attribute: AttributeDescription,
): Unknown | undefined {
  const dn = server.dataset.exporter?.dn;
  if (dn === undefined) return undefined;
  const request = { requester: requesterOf(dn), entry, attribute, value: undefined };
  if (decideAccess(server.accessDatabaseOf(entry.normalDn), request).allows('read') === true)
    return undefined;
  return new Unknown(
    `The snapshot was taken as ${dn === ROOT_DN ? 'anonymous' : dn}, from whom the rules may hide ${attribute.name}. ${EXPORT_ADVICE}`,
  );
}

export function assumptionAboutExporter(server: SimulatedServer): string | undefined {
  const { exporter } = server.dataset;
  if (exporter?.dn === undefined || !server.dataset.roots.some((top) => mayLackValues(server, top)))
    return undefined;
  return `The snapshot was taken as ${exporter.dn || 'anonymous'}, who is not the rootdn. What the access rules hid from it is taken not to exist.`;
}
