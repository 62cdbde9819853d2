import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { useIsInBrowser } from '@/components/ui/hooks/use-is-in-browser';

interface CredentialsFormProps {
  passwordField: ReactNode;
  submitLabel: string;
  send: (credentials: { username: string; password: string }) => Promise<void>;
}

/** On success the page loads again, now with a session, and the server sends the user on. */
export function CredentialsForm({ passwordField, submitLabel, send }: CredentialsFormProps): ReactNode {
  // Before the script has loaded, submitting the form would put the password in the URL.
  const canSend = useIsInBrowser();
  const submit = useMutation({
    mutationFn: (form: FormData) =>
      send({ username: formText(form, 'username'), password: formText(form, 'password') }),
    onSuccess: () => {
      history.replaceState(null, '', location.pathname + location.search);
      location.reload();
    },
  });
  return (
    <form
      className="flex flex-col gap-3"
      onSubmit={(event) => {
        event.preventDefault();
        submit.mutate(new FormData(event.currentTarget));
      }}
    >
      <Field label="Username">
        <Input
          name="username"
          autoComplete="username"
          autoCapitalize="none"
          spellCheck={false}
          required
          autoFocus
        />
      </Field>
      {passwordField}
      <ErrorCallout error={submit.error} />
      <Button
        type="submit"
        variant="primary"
        className="mt-1"
        disabled={!canSend}
        busy={submit.isPending || submit.isSuccess}
      >
        {submitLabel}
      </Button>
    </form>
  );
}
