import { normalizeDn, type NormalDn } from './normal-dn';
import { schemaWith } from '../schema/builtin';

/** Enough to compare the suffixes and account names in common use. */
const NAMING_SCHEMA = schemaWith('core');

/** A form in which two spellings of a DN are equal, for where the server's schema is not at hand. */
export function comparableDn(dn: string): NormalDn {
  const normal = normalizeDn(dn, NAMING_SCHEMA, { allowUnknown: true });
  return (normal.ok ? normal.value : dn).toLowerCase() as NormalDn;
}
