import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { setEntryPassword, testEntryPassword } from '@/components/api/server/entries';
import { policyAccountQuery } from '@/components/api/server/password-policy';
import { useServer } from '@/components/shared/connection/use-server';
import { Callout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { Checkbox, Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { readableDn } from '@/components/ui/text/readable-dn';
import { useLiveDirectory } from '../use-live-directory';
import type { EntryDialogProps } from './entry-dialog';

const SECRET = { type: 'password', autoComplete: 'new-password' };

export function SetPasswordDialog({ entry: { dn }, onClose }: EntryDialogProps): ReactNode {
  const { directory, refresh } = useLiveDirectory();
  const submit = async (form: FormData): Promise<void> => {
    const password = formText(form, 'password');
    if (password !== formText(form, 'again')) throw new Error('The two passwords differ.');
    await setEntryPassword(directory.serverId, {
      dn,
      password,
      oldPassword: formText(form, 'old') || undefined,
    });
    toast.success('The password is set.');
    refresh();
  };
  return (
    <FormDialog
      title="Set the password"
      description={readableDn(dn)}
      submitLabel="Set password"
      onSubmit={submit}
      onClose={onClose}
    >
      <Field label="New password" hint="The server hashes it and applies its policy.">
        <Input name="password" required {...SECRET} />
      </Field>
      <Field label="Once more">
        <Input name="again" required {...SECRET} />
      </Field>
      <Field label="Old password" hint="Only where the policy asks for it.">
        <Input name="old" {...SECRET} />
      </Field>
    </FormDialog>
  );
}

export function TestPasswordDialog({ entry: { dn }, onClose }: EntryDialogProps): ReactNode {
  const { directory, refresh } = useLiveDirectory();
  const [isHeld, setHeld] = useState(false);
  const lock = useQuery(policyAccountQuery(useServer(), dn)).data?.account?.state.lock;
  const submit = async (form: FormData): Promise<void> => {
    const body = { dn, password: formText(form, 'password') };
    const verdict = await testEntryPassword(directory.serverId, body, form.has('again'));
    refresh();
    setHeld(!!verdict.isHeld);
    if (!verdict.accepted) throw new Error(verdict.reason);
    toast.success('The server accepts this password.');
  };
  return (
    <FormDialog
      title="Test a password"
      description={readableDn(dn)}
      submitLabel="Test"
      onSubmit={submit}
      onClose={onClose}
    >
      {lock && (
        <Callout tone="warn">
          The account {lock.cause === 'undetermined' ? 'may be' : 'is'} locked, and the server refuses even
          the right password of a locked account.
        </Callout>
      )}
      <Field label="Password" hint="This is a real bind: a wrong password counts towards a lockout.">
        <Input name="password" required {...SECRET} />
      </Field>
      {isHeld && <Checkbox name="again" label="Send it again all the same" />}
    </FormDialog>
  );
}
