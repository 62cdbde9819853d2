// Which cn=config entry holds each of the core's directives.
import type { AttributeName } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';

const SCHEMA_ATTRIBUTES = new Set<AttributeName | undefined>([
  'olcObjectIdentifier',
  'olcLdapSyntaxes',
  'olcAttributeTypes',
  'olcObjectClasses',
  'olcDitContentRules',
]);
/** These may need a module or a schema, and slapd reads the global entry before those. */
const FRONTEND_ATTRIBUTES = new Set<AttributeName | undefined>([
  'olcDefaultSearchBase',
  'olcPasswordHash',
  'olcSortVals',
]);
const SHARED_WITH_GLOBAL = new Set<AttributeName | undefined>([
  'olcPasswordHash',
  'olcReadOnly',
  'olcReplogFile',
  'olcRequires',
  'olcRestrict',
  'olcSecurity',
  'olcSizeLimit',
  'olcTimeLimit',
  'olcReplicaArgsFile',
  'olcReplicaPidFile',
  'olcReplicationInterval',
]);

export function belongsInSchemaEntry({ attribute }: CatalogEntry): boolean {
  return SCHEMA_ATTRIBUTES.has(attribute);
}

export function belongsInModuleEntry({ attribute }: CatalogEntry): boolean {
  return attribute === 'olcModulePath' || attribute === 'olcModuleLoad';
}

export function belongsInDatabaseEntry({ scope }: CatalogEntry): boolean {
  return scope === 'database' || scope === 'global-or-database';
}

export function belongsInFrontendEntry(entry: CatalogEntry): boolean {
  return belongsInDatabaseEntry(entry) || FRONTEND_ATTRIBUTES.has(entry.attribute);
}

export function belongsInGlobalEntry(entry: CatalogEntry): boolean {
  return (
    SHARED_WITH_GLOBAL.has(entry.attribute) || !(belongsInFrontendEntry(entry) || belongsInModuleEntry(entry))
  );
}

/** slapd goes by the class, and keeps names such as `modules` and `module{3}` as it appends its own number. */
export function isModuleList(name: string, classes: readonly unknown[] = []): boolean {
  return (
    /^module/i.test(name) || classes.some((each) => typeof each === 'string' && /^olcModuleList$/i.test(each))
  );
}

/** The `{n}` of an RDN. Of two, it is the second. */
export const ENTRY_NUMBER = /\{(-?\d+)\}(?!\{)/;
