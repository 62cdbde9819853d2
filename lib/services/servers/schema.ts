import { type OutlineElement, outlineSchema } from '@/lib/ldap/schema/outline';
import { schemaFromSubschema } from '@/lib/ldap/schema/subschema';
import { readSubschema } from '@/lib/slapd/subschema';
import type { Caller } from '../auth/caller';
import { withConnection } from './connections';

export async function getSchemaOutline(
  caller: Caller,
  serverId: string,
): Promise<{ elements: OutlineElement[] }> {
  const subschema = await withConnection(caller, serverId, {}, readSubschema);
  return { elements: outlineSchema(schemaFromSubschema(subschema)) };
}
