// Which database a subordinate one is joined to.
import { isWithin, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { schemaOf } from '../meaning/items';
import { type ConfigNode, textOf } from './tree';

function liesBelow(inner: ConfigNode, outer: ConfigNode): boolean {
  const [own, other] = [inner, outer].map((node) => {
    const [suffix] = node.items('olcSuffix');
    return suffix && normalizeDn(textOf(suffix), schemaOf(suffix));
  });
  return !!own?.ok && !!other?.ok && isWithin(own.value, other.value);
}

/** Undefined if the database is no subordinate. */
export function superiorOf(database: ConfigNode): ConfigNode | undefined {
  if (!database.get('olcSubordinate')) return undefined;
  return database.siblings().find((other) => !other.get('olcSubordinate') && liesBelow(database, other));
}
