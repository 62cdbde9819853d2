import type { Grammar } from '../../grammar';
import { withLineCheck, each, one, oneOf, option } from '../combinators';
import { unsigned } from '../numbers';

const SECURITY_FACTORS = [
  'ssf',
  'transport',
  'tls',
  'sasl',
  'update_ssf',
  'update_transport',
  'update_tls',
  'update_sasl',
  'simple_bind',
] as const;

export type SecurityFactor = (typeof SECURITY_FACTORS)[number];

const factor = option(Object.fromEntries(SECURITY_FACTORS.map((name) => [`${name}=`, unsigned])));

export const securityGrammar: Grammar<{ readonly name: string; readonly value: unknown }[]> = each(factor);

export const authzPolicyGrammar = one(oneOf('none', 'from', 'to', 'any', 'both', 'all'));

export const allowGrammar = each(
  oneOf('bind_v2', 'bind_anon_cred', 'bind_anon_dn', 'update_anon', 'proxy_authz_anon'),
);

export const disallowGrammar = each(
  oneOf(
    'bind_anon',
    'bind_simple',
    'tls_2_anon',
    'tls_authc',
    'proxy_authz_non_critical',
    'dontusecopy_non_critical',
  ),
);

export const requireGrammar = withLineCheck(
  each(oneOf('bind', 'LDAPv3', 'authc', 'SASL', 'strong', 'none')),
  (conditions) => conditions.includes('none', 1) && 'none must come first.',
  'invalid-value',
);

export const OPERATION_NAMES = [
  'bind',
  'add',
  'modify',
  'rename',
  'modrdn',
  'delete',
  'search',
  'compare',
  'read',
  'write',
  'extended',
  'all',
];

const EXTENDED_OPERATIONS = [
  '1.3.6.1.4.1.1466.20037',
  '1.3.6.1.4.1.4203.1.11.1',
  '1.3.6.1.4.1.4203.1.11.3',
  '1.3.6.1.1.8',
];

export const restrictGrammar = each(
  oneOf(...OPERATION_NAMES, ...EXTENDED_OPERATIONS.map((oid) => `extended=${oid}`)),
);
