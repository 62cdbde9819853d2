import { fromJsonValue } from '@/lib/ldap/json-value';
import type { Change } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Plan, Write } from '../types';

export function writeToChange(write: Write): Change {
  const { dn } = write;
  switch (write.kind) {
    case 'delete':
      return write;
    case 'rename':
      return { kind: 'modrdn', dn, newRdn: write.newRdn, deleteOldRdn: true };
    case 'add': {
      const attributes = Object.entries(write.attributes).map(([attribute, values]) => ({
        attribute,
        values: values.map(fromJsonValue),
      }));
      return { kind: 'add', dn, attributes };
    }
    case 'modify':
      return {
        kind: 'modify',
        dn,
        modifications: write.changes.map((each) => ({ ...each, values: each.values.map(fromJsonValue) })),
      };
  }
}

function writeLdif(write: Write): string {
  return formatChange(writeToChange(write), { fold: false });
}

/** The plan as LDIF for `ldapmodify`. It is empty for an empty plan. */
export function planLdif({ steps }: Pick<Plan, 'steps'>): string {
  return steps.map(({ write }) => writeLdif(write)).join('\n');
}
