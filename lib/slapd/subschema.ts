import type { Subschema } from '@/lib/ldap/schema/subschema';
import type { Connection } from './connection/connection';
import { readIfAllowed } from './connection/if-allowed';
import { textOf, textsOf } from './connection/raw-entry';

const DEFAULT_DN = 'cn=Subschema';

/** The lists are empty if this identity may not read the schema. */
export async function readSubschema(connection: Connection): Promise<Subschema> {
  const root = await readIfAllowed(connection, '', ['subschemaSubentry']);
  const entry = await readIfAllowed(connection, textOf(root, 'subschemaSubentry') ?? DEFAULT_DN, [
    'ldapSyntaxes',
    'attributeTypes',
    'objectClasses',
    'dITContentRules',
  ]);
  return {
    ldapSyntaxes: textsOf(entry, 'ldapSyntaxes'),
    attributeTypes: textsOf(entry, 'attributeTypes'),
    objectClasses: textsOf(entry, 'objectClasses'),
    dITContentRules: textsOf(entry, 'dITContentRules'),
  };
}
