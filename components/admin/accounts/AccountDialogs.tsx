import type { ComponentProps, ReactNode } from 'react';
import { toast } from 'sonner';
import type { Account } from '@/lib/services/auth/caller';
import { ROLE_NAMES, ROLES, type Role } from '@/lib/workspace/roles';
import { createAccount, deleteAccount, setAccountPassword } from '@/components/api/accounts';
import { PasswordField } from '@/components/shared/account/PasswordField';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';

export function RoleSelect(props: ComponentProps<'select'>): ReactNode {
  return (
    <Select {...props}>
      {ROLES.map((role) => (
        <option key={role} value={role}>
          {ROLE_NAMES[role]}
        </option>
      ))}
    </Select>
  );
}

/** Reads the value of a `RoleSelect`. */
export function toRole(value: string): Role {
  return ROLES.find((role) => role === value) ?? 'viewer';
}

export function AddAccountDialog({ onClose }: { onClose: () => void }): ReactNode {
  return (
    <FormDialog
      title="Add an account"
      description="Its owner can change the password after signing in."
      submitLabel="Add"
      onSubmit={(form) =>
        createAccount({
          username: formText(form, 'username'),
          password: formText(form, 'password'),
          role: toRole(formText(form, 'role')),
        })
      }
      onClose={onClose}
    >
      <Field label="Username">
        <Input name="username" autoComplete="off" spellCheck={false} required />
      </Field>
      <PasswordField label="Password" isNew />
      <Field label="Role">
        <RoleSelect name="role" />
      </Field>
    </FormDialog>
  );
}

interface AccountDialogProps {
  account: Account;
  onClose: () => void;
}

export function ResetPasswordDialog({ account, onClose }: AccountDialogProps): ReactNode {
  const reset = async (form: FormData): Promise<void> => {
    await setAccountPassword(account.id, formText(form, 'password'));
    toast.success(`${account.username} has a new password.`);
  };
  return (
    <FormDialog
      title={`Set a new password for ${account.username}`}
      description="The account is signed out everywhere."
      submitLabel="Set password"
      onSubmit={reset}
      onClose={onClose}
    >
      <PasswordField label="New password" isNew />
    </FormDialog>
  );
}

export function DeleteAccountDialog({ account, onClose }: AccountDialogProps): ReactNode {
  return (
    <FormDialog
      title={`Delete the account ${account.username}?`}
      description="It is signed out at once. Its revisions and audit records stay, under its name."
      submitLabel="Delete account"
      submitVariant="danger"
      onSubmit={() => deleteAccount(account.id)}
      onClose={onClose}
    />
  );
}
