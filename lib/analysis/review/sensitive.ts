// The attributes that a review puts first, since writing or reading them decides who gets in.
import type { AttributeType } from '@/lib/ldap/schema/types';
import { isSecretType } from '@/lib/ldap/secret-values';

export interface SensitiveSet {
  readonly id: string;
  readonly label: string;
  readonly holds: (type: AttributeType) => boolean;
}

function named(pattern: RegExp): SensitiveSet['holds'] {
  return ({ names }) => names.some((name) => pattern.test(name));
}

/** The gravest first. */
export const SENSITIVE_SETS: readonly SensitiveSet[] = [
  { id: 'secrets', label: 'Passwords and keys', holds: isSecretType },
  {
    id: 'members',
    label: 'Group membership',
    holds: named(/^(member(Uid|URL|Of)?|uniqueMember|roleOccupant|nisNetgroupTriple|memberNisNetgroup)$/i),
  },
  { id: 'proxy', label: 'Acting as another', holds: named(/^authz(To|From)$/i) },
  { id: 'unix', label: 'Unix IDs', holds: named(/^[ug]idNumber$/i) },
  { id: 'ssh', label: 'SSH keys', holds: named(/ssh.*key/i) },
  { id: 'sudo', label: 'Sudo rules', holds: named(/^sudo/i) },
  { id: 'policy', label: 'Password policy', holds: named(/^pwd/i) },
];

export function sensitiveSetOf(type: AttributeType): SensitiveSet | undefined {
  return SENSITIVE_SETS.find(({ holds }) => holds(type));
}
