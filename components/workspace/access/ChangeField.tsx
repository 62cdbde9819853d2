'use client';
import { useState, type ReactNode } from 'react';
import { parseDn } from '@/lib/ldap/dn/dn';
import { parseChange } from '@/lib/ldap/ldif/change';
import { holdsStandIns, maskTypedSecrets } from '@/lib/ldap/ldif/typed-secrets';
import { formatChange } from '@/lib/ldap/ldif/write';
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

/**
 * The URL keeps the record with its passwords masked. A policy judges the very password, so the text as typed
 * stays in memory. A malformed record stays in the field only.
 */
export function useTypedChange(): { ldif: string | undefined; onChange: (ldif: string) => void } {
  const [url, update] = useUrlState();
  const [typed, setTyped] = useState('');
  const masked = url.get('ldif') ?? undefined;
  return {
    ldif: masked === maskTypedSecrets(typed) ? typed : masked,
    onChange: (ldif) => {
      if (ldif.trim() !== '' && !parseChange(ldif).ok) return;
      setTyped(ldif);
      update({ ldif: ldif.trim() === '' ? undefined : maskTypedSecrets(ldif) });
    },
  };
}

export function ChangeField(field: { value: string; onChange: (ldif: string) => void }): ReactNode {
  return (
    <div className="flex w-full flex-col gap-1">
      <TextField label="Change, as LDIF" maxRows={12} parse={parseChange} {...field} />
      {holdsStandIns(field.value) && (
        <p className="text-xs text-muted">
          A link keeps no value that may be a password, which includes that of an unknown attribute. So this
          asks about a placeholder. Type the value to ask about it.
        </p>
      )}
    </div>
  );
}
