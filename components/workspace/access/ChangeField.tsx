'use client';
import { distance } from 'fastest-levenshtein';
import type { ReactNode } from 'react';
import { parseDn } from '@/lib/ldap/dn/dn';
import { parseChange } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import { isSecretName, maskSecretValues } from '@/lib/ldap/secret-values';
import type { Question } from '@/lib/simulator/questions';
import { TextField } from '@/components/shared/pickers/TextField';
import { useUrlState } from '@/components/ui/hooks/use-url-state';

export type ChangeKind = 'add' | 'modify' | 'rename' | 'delete';

/** An example change record for the chosen entry, which the user can then edit. */
export function changeTemplate(
  kind: ChangeKind,
  { entry: dn, attribute = 'entry', value }: Question<'access'>,
): string {
  const plain = { fold: false };
  switch (kind) {
    case 'add': {
      const attributes = [
        { attribute: 'objectClass', values: ['organizationalRole'] },
        { attribute: 'cn', values: ['new'] },
      ];
      return formatChange({ kind, dn: `cn=new,${dn}`, attributes }, plain);
    }
    case 'modify': {
      const changed = ['entry', 'children'].includes(attribute) ? 'description' : attribute;
      const values = [typeof value === 'string' ? value : /member$/i.test(changed) ? dn : '1234'];
      return formatChange(
        { kind, dn, modifications: [{ operation: 'replace', attribute: changed, values }] },
        plain,
      );
    }
    case 'rename': {
      const rdns = parseDn(dn);
      const type = (rdns.ok && rdns.value[0]?.[0]?.type) || 'cn';
      return formatChange({ kind: 'modrdn', dn, newRdn: `${type}=renamed`, deleteOldRdn: true }, plain);
    }
    case 'delete':
      return formatChange({ kind, dn }, plain);
  }
}

const MAX_TYPOS = 2;

function mayBeSecret(name: string): boolean {
  return isSecretName(name) || distance(name.toLowerCase(), 'userpassword') <= MAX_TYPOS;
}

/** The record is kept in the URL, so its passwords are masked first. A malformed record stays in the field only. */
export function ChangeField({ value }: { value: string }): ReactNode {
  const [, update] = useUrlState();
  const onChange = (ldif: string): void => {
    if (ldif.trim() === '') update({ ldif: undefined });
    else if (parseChange(ldif).ok) update({ ldif: maskSecretValues(ldif, mayBeSecret) });
  };
  return (
    <TextField
      label="Change, as LDIF"
      rows={6}
      parse={parseChange}
      value={value}
      onChange={onChange}
      className="w-full"
    />
  );
}
