import { type NormalDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, hasObjectClass } from '@/lib/ldap/entry';
import { ANONYMOUS, type Population } from '../../partition/population';

/** In the order of a finding's list. `other` is a group, a unit or the like, which is not meant to bind. */
export const IDENTITY_KINDS = ['anonymous', 'service', 'person', 'personWithoutPassword', 'other'] as const;

export type IdentityKind = (typeof IDENTITY_KINDS)[number];

const SERVICE_CONTAINER =
  /(^|,)(ou|cn)=[^,]*\b(serv(ice|er)|sys(tem|account)|app(lication)?|daemon|bind|dsa|host)s?\b/;
const PEOPLE_CONTAINER = /^(ou|cn)=(people|users|staff),/;

/** An export may hide passwords, and SASL needs none, so an entry's class counts too. */
export function identityKindOf(
  population: Population,
  named: ReadonlySet<NormalDn>,
  identity: number,
): IdentityKind {
  if (identity === ANONYMOUS) return 'anonymous';
  const entry = population.entries[identity - 1];
  if (!entry) return 'service';
  const { schema } = population.server;
  const isOf = (...names: string[]): boolean =>
    names.some((name) => {
      const objectClass = schema.objectClass(name);
      return !!objectClass && hasObjectClass(entry, objectClass, schema);
    });
  const hasPassword = !!findAttribute(entry, schema.builtIn('userPassword'));
  const parent = parentDn(entry.normalDn);
  if (isOf('person', 'posixAccount') || (isOf('account') && PEOPLE_CONTAINER.test(parent))) {
    if (SERVICE_CONTAINER.test(parent)) return 'service';
    return hasPassword ? 'person' : 'personWithoutPassword';
  }
  const canBind =
    hasPassword || named.has(entry.normalDn) || isOf('simpleSecurityObject', 'account', 'applicationProcess');
  return canBind && !isOf('alias') ? 'service' : 'other';
}
