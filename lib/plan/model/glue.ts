// Which database a subordinate one is glued to.
import { schemaOf, valueText } from '@/lib/config/meaning/values';
import { findSuperior } from '@/lib/config/model/select';
import { type NormalDn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { ConfigNode } from './tree';

/** slapd glues by the first suffix alone. */
function firstSuffix(database: ConfigNode): NormalDn[] {
  const [suffix] = database.items('olcSuffix');
  const normal = suffix && normalizeDn(valueText(suffix), schemaOf(suffix));
  return normal?.ok ? [normal.value] : [];
}

/** Undefined if the database is no subordinate. */
export function superiorOf(database: ConfigNode): ConfigNode | undefined {
  const [suffix] = database.get('olcSubordinate') ? firstSuffix(database) : [];
  if (suffix === undefined) return undefined;
  const candidates = database
    .siblings()
    .map((node) => ({ node, suffixes: firstSuffix(node), isSubordinate: !!node.get('olcSubordinate') }));
  return findSuperior(candidates, suffix)?.node;
}
