import { type AuthzRule, parseAuthzRule } from '@/lib/ldap/authz-rule';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { withoutOrderPrefix } from '@/lib/ldap/entry';
import { grantsOf } from '@/lib/simulator/identity/grants';
import { type AuthzAttribute, authzPolicyOf } from '@/lib/simulator/identity/proxy';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';

/** A value of authzTo or authzFrom that names a group or a search, so that a write can change whom it names. */
export interface ProxyGrant {
  readonly attribute: AuthzAttribute;
  readonly rule: Extract<AuthzRule, { kind: 'group' | 'search' }>;
  readonly holders: readonly NormalDn[];
}

export function swayableProxyGrants(server: SimulatedServer): ProxyGrant[] {
  if (authzPolicyOf(server) === 'none') return [];
  return grantsOf(server).flatMap(({ attribute, value, holders }) => {
    const parsed = parseAuthzRule(String(withoutOrderPrefix(value)), server.schema);
    const rule = parsed.ok ? parsed.value : undefined;
    return rule?.kind === 'group' || rule?.kind === 'search' ? { attribute, rule, holders } : [];
  });
}
