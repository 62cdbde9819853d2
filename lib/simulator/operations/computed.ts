// The attributes that slapd computes and does not store.
import { ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, createAttribute } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { type EntryFilter, compileEntryFilter } from '../omitted-attributes';
import type { SimulatedServer } from '../simulated-server';

/** An entry's own database answers, so children in a subordinate database do not count. */
export function hasSubordinates(
  server: SimulatedServer,
  { normalDn, hasSubordinates: hasChildren }: Entry,
): boolean {
  if (!hasChildren) return false;
  const elsewhere = server.databases
    .flatMap(({ suffixes }) => suffixes)
    .filter((suffix) => parentDn(suffix) === normalDn && server.dataset.get(suffix));
  return server.dataset.childCount(normalDn) > elsewhere.length;
}

export function compileSearchFilter(server: SimulatedServer, filter: Filter): EntryFilter {
  return compileEntryFilter(server, filter, { hasSubordinates: (entry) => hasSubordinates(server, entry) });
}

export function computedAttributes(server: SimulatedServer, entry: Entry): Attribute[] {
  const { schema } = server;
  const attributes = [
    createAttribute(schema.builtIn('entryDN'), [entry.dn]),
    createAttribute(schema.builtIn('subschemaSubentry'), [
      server.frontend.dnAsWritten('schemadn', 'cn=Subschema'),
    ]),
  ];
  if (entry.normalDn === ROOT_DN || entry.normalDn === server.schemaDn) return attributes;
  return [
    ...attributes,
    createAttribute(schema.builtIn('hasSubordinates'), [hasSubordinates(server, entry) ? 'TRUE' : 'FALSE']),
  ];
}
