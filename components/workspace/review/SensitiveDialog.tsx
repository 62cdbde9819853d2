'use client';
import type { ReactNode } from 'react';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { useEditExpectations } from './use-edit-expectations';

export function SensitiveDialog({
  named,
  onClose,
}: {
  named: readonly string[];
  onClose: () => void;
}): ReactNode {
  const { run } = useSimulation();
  const edit = useEditExpectations();
  const save = (form: FormData): Promise<void> => {
    const attributes = formText(form, 'attributes').match(/[^\s,]+/g) ?? [];
    return edit(
      (text) => run('withSensitive', { text, attributes }),
      'The sensitive attributes are in your draft.',
    );
  };
  return (
    <FormDialog
      title="Sensitive attributes"
      description="Passwords and keys, group membership, authzTo, uidNumber, SSH keys, sudo rules, password policy and cn=config always come first."
      submitLabel="Put in draft"
      onSubmit={save}
      onClose={onClose}
    >
      <Field
        label="More attributes"
        hint="Separate them by commas or spaces. They go into expectations.yaml."
      >
        <Input
          mono
          name="attributes"
          defaultValue={named.join(', ')}
          placeholder="homePhone, employeeNumber"
        />
      </Field>
    </FormDialog>
  );
}
