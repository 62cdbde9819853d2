import type { ReactNode } from 'react';
import { MIN_PASSWORD_LENGTH } from '@/lib/workspace/roles';
import { Field, Input } from '@/components/ui/forms/Field';

interface PasswordFieldProps {
  label: string;
  name?: string;
  isNew?: boolean;
}

export function PasswordField({ label, name = 'password', isNew }: PasswordFieldProps): ReactNode {
  return (
    <Field label={label} hint={isNew && `At least ${MIN_PASSWORD_LENGTH} characters.`}>
      <Input
        type="password"
        name={name}
        autoComplete={isNew ? 'new-password' : 'current-password'}
        required
      />
    </Field>
  );
}
