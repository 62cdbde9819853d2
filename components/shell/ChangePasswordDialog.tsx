import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { request } from '@/components/api/request';
import { apiPath } from '@/components/paths';
import { FormDialog } from '@/components/ui/Dialog';
import { PasswordField } from '@/components/shared/account/PasswordField';

async function changePassword(form: FormData): Promise<void> {
  await request('PUT', apiPath('session', 'password'), Object.fromEntries(form));
  toast.success('Your password is changed.');
}

export function ChangePasswordDialog({ onClose }: { onClose: () => void }): ReactNode {
  return (
    <FormDialog
      title="Change your password"
      description="You stay signed in here, and are signed out everywhere else."
      submitLabel="Change password"
      onSubmit={changePassword}
      onClose={onClose}
    >
      <PasswordField label="Current password" name="currentPassword" />
      <PasswordField label="New password" name="newPassword" isNew />
    </FormDialog>
  );
}
