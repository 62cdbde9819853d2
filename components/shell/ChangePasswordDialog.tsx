import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { changeOwnPassword } from '@/components/api/session';
import { PasswordField } from '@/components/shared/account/PasswordField';
import { FormDialog } from '@/components/ui/Dialog';
import { formText } from '@/components/ui/forms/form-text';

async function changePassword(form: FormData): Promise<void> {
  await changeOwnPassword(formText(form, 'currentPassword'), formText(form, 'newPassword'));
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
