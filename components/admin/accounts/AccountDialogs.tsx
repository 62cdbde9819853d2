import { useQuery } from '@tanstack/react-query';
import type { ComponentProps, ReactNode } from 'react';
import { toast } from 'sonner';
import type { Account } from '@/lib/services/auth/caller';
import type { TokenSummary } from '@/lib/services/auth/tokens';
import { ROLE_NAMES, ROLES, type Role } from '@/lib/workspace/roles';
import { createAccount, deleteAccount, setAccountPassword } from '@/components/api/accounts';
import { tokensQuery } from '@/components/api/tokens';
import { PasswordField } from '@/components/shared/account/PasswordField';
import { Callout } from '@/components/ui/Callout';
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

export function liveTokensOf({ username }: Account, tokens: readonly TokenSummary[] = []): TokenSummary[] {
  return tokens.filter(({ owner, isExpired }) => owner === username && !isExpired);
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
      description="The account is signed out everywhere, and any pause after wrong passwords ends. Its API tokens keep working."
      submitLabel="Set password"
      onSubmit={reset}
      onClose={onClose}
    >
      <PasswordField label="New password" isNew />
    </FormDialog>
  );
}

function TokenWarning({
  tokens,
  children,
}: {
  tokens: readonly TokenSummary[];
  children: ReactNode;
}): ReactNode {
  return (
    tokens.length > 0 && (
      <Callout tone="warn">
        {children}
        <ul className="mt-1 list-disc pl-4 font-medium">
          {tokens.map(({ id, name }) => (
            <li key={id}>{name}</li>
          ))}
        </ul>
      </Callout>
    )
  );
}

interface LowerRoleDialogProps extends AccountDialogProps {
  role: Role;
  /** Those that would lose rights. */
  tokens: readonly TokenSummary[];
  onConfirm: () => Promise<unknown>;
}

export function LowerRoleDialog({
  account,
  role,
  tokens,
  onConfirm,
  onClose,
}: LowerRoleDialogProps): ReactNode {
  return (
    <FormDialog
      title={`Give ${account.username} the role ${ROLE_NAMES[role]}?`}
      description="A token never has more rights than the account that made it."
      submitLabel="Change role"
      onSubmit={onConfirm}
      onClose={onClose}
    >
      <TokenWarning tokens={tokens}>
        These API tokens get that role too, so scripts that use them may be refused:
      </TokenWarning>
    </FormDialog>
  );
}

export function DeleteAccountDialog({ account, onClose }: AccountDialogProps): ReactNode {
  const tokens = liveTokensOf(account, useQuery(tokensQuery).data?.tokens);
  return (
    <FormDialog
      title={`Delete the account ${account.username}?`}
      description="It is signed out at once. Its revisions and audit records stay, under its name."
      submitLabel="Delete account"
      submitVariant="danger"
      onSubmit={() => deleteAccount(account.id)}
      onClose={onClose}
    >
      <TokenWarning tokens={tokens}>
        Its API tokens end with it, so give the scripts that use these a new one first:
      </TokenWarning>
    </FormDialog>
  );
}
