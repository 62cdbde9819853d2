import { type NormalDn, normalizeDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import { VARIES } from './logged-filter';

/** The DN above all that varies in the target of a kind of request. Undefined if it is no DN. */
export function fixedPartOf(target: string, schema: Schema): NormalDn | undefined {
  const varies = target.lastIndexOf(VARIES);
  const fixed = normalizeDn(varies < 0 ? target : parentDn(target.slice(varies) as NormalDn), schema);
  return fixed.ok ? fixed.value : undefined;
}
