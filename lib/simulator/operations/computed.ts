// The attributes and entries that slapd computes and does not store.
import { lastSetting } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, createAttribute } from '@/lib/ldap/entry';
import type { SimulatedServer, SimulatedDatabase } from '../simulated-server';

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

export function computedAttributes(server: SimulatedServer, entry: Entry): Attribute[] {
  const { schema } = server;
  const attributes = [
    createAttribute(schema.builtIn('entryDN'), [entry.dn]),
    createAttribute(schema.builtIn('subschemaSubentry'), [
      server.frontend.dnAsWritten('schemadn', 'cn=Subschema'),
    ]),
  ];
  if (entry.normalDn === ROOT_DN) return attributes;
  return [
    ...attributes,
    createAttribute(schema.builtIn('hasSubordinates'), [hasSubordinates(server, entry) ? 'TRUE' : 'FALSE']),
  ];
}

function entryOf(
  server: SimulatedServer,
  dn: string,
  normalDn: NormalDn,
  values: Readonly<Record<string, readonly string[]>>,
): Entry {
  const attributes = Object.entries(values).filter(([, list]) => list.length > 0);
  return {
    dn,
    normalDn,
    attributes: attributes.map(([name, list]) => createAttribute(server.schema.builtIn(name), list)),
  };
}

/** The root DSE, as far as the configuration tells. What the server supports depends on its build. */
export function rootDse(server: SimulatedServer): Entry {
  const ofType = (type: string): SimulatedDatabase[] =>
    server.databases.filter(({ definition }) => definition?.type === type);
  const isAdvertised = (database: SimulatedDatabase): boolean =>
    !database.isSubordinate ||
    lastSetting(database.section, 'subordinate')?.directive.args[0]?.value.toLowerCase() === 'advertise';
  const contexts = server.databases.filter(
    (database) => !/^(config|monitor)$/.test(database.definition?.type ?? '') && isAdvertised(database),
  );
  return entryOf(server, '', ROOT_DN, {
    objectClass: ['top', 'OpenLDAProotDSE'],
    structuralObjectClass: ['OpenLDAProotDSE'],
    configContext: ['cn=config'],
    namingContexts: contexts.flatMap((database) =>
      database.suffixes.length === 1 ? database.dnAsWritten('suffix', '') : database.suffixes,
    ),
    monitorContext: ofType('monitor').map(() => 'cn=Monitor'),
    supportedLDAPVersion: ['3'],
  });
}

/** The schema entry without its definitions. */
export function schemaEntry(server: SimulatedServer): Entry {
  return entryOf(server, server.frontend.dnAsWritten('schemadn', 'cn=Subschema'), server.schemaDn, {
    objectClass: ['top', 'subentry', 'subschema', 'extensibleObject'],
  });
}
