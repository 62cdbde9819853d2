// Which cn=config entry holds each of the core's directives.
import type { CatalogEntry } from '../catalog/types';

const SCHEMA_ATTRIBUTES = /^olc(ObjectIdentifier|LdapSyntaxes|AttributeTypes|ObjectClasses|DitContentRules)$/;
/** These may need a module or a schema, which the global entry is read before. */
const FRONTEND_ATTRIBUTES = /^olc(DefaultSearchBase|PasswordHash|SortVals)$/;
const SHARED_WITH_GLOBAL =
  /^olc(PasswordHash|ReadOnly|ReplogFile|Requires|Restrict|Security|SizeLimit|TimeLimit|ReplicaArgsFile|ReplicaPidFile|ReplicationInterval)$/;

export function isSchemaEntry({ attribute = '' }: CatalogEntry): boolean {
  return SCHEMA_ATTRIBUTES.test(attribute);
}

export function isModuleEntry({ attribute = '' }: CatalogEntry): boolean {
  return attribute.startsWith('olcModule');
}

export function isDatabaseEntry({ scope }: CatalogEntry): boolean {
  return scope === 'database' || scope === 'global-or-database';
}

export function isFrontendEntry(entry: CatalogEntry): boolean {
  return isDatabaseEntry(entry) || FRONTEND_ATTRIBUTES.test(entry.attribute ?? '');
}

export function isGlobalEntry(entry: CatalogEntry): boolean {
  return SHARED_WITH_GLOBAL.test(entry.attribute ?? '') || !(isFrontendEntry(entry) || isModuleEntry(entry));
}
