import { useMutation, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { ApiError } from '@/components/api/errors';
import { bindPersonally, SERVERS_KEY, type PersonalBindInput } from '@/components/api/server/servers';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { Prose } from '@/components/ui/text/Prose';
import { SendAgainButton } from './SendAgainButton';
import { isUnencrypted } from './transport';

export function PersonalBindForm({ server }: { server: ServerSummary }): ReactNode {
  const client = useQueryClient();
  const bind = useMutation({
    mutationFn: ({ again, ...body }: PersonalBindInput & { again?: boolean }) =>
      bindPersonally(server.id, body, again),
    onSuccess: () => client.invalidateQueries({ queryKey: SERVERS_KEY }),
    gcTime: 0,
  });
  const isHeld = bind.error instanceof ApiError && bind.error.code === 'password-held';
  return (
    <form
      className="flex flex-col gap-3"
      onChange={() => bind.isError && bind.reset()}
      onSubmit={(event) => {
        event.preventDefault();
        const form = new FormData(event.currentTarget);
        bind.mutate({ kind: 'simple', dn: formText(form, 'dn'), password: formText(form, 'password') });
      }}
    >
      <p className="text-muted">
        On <code className="text-xs wrap-anywhere">{server.url}</code> you work as yourself, so its own access
        rules decide what you see and change.
      </p>
      <Field label="Your DN">
        <Input name="dn" mono required autoFocus placeholder="uid=you,ou=people,dc=example,dc=com" />
      </Field>
      <Field
        label="Password"
        hint="It stays in the console’s memory until you sign out, for 12 hours at most."
      >
        <Input name="password" type="password" autoComplete="off" required />
      </Field>
      {isUnencrypted(server) && <Callout tone="warn">This connection is not encrypted.</Callout>}
      {bind.isError && (
        <Callout
          tone="danger"
          action={
            isHeld && <SendAgainButton onClick={() => bind.mutate({ ...bind.variables, again: true })} />
          }
        >
          <Prose text={bind.error.message} />
        </Callout>
      )}
      <div className="flex justify-end gap-2">
        <Button onClick={() => bind.mutate({ kind: 'anonymous' })}>Browse anonymously</Button>
        <Button type="submit" variant="primary" busy={bind.isPending}>
          Bind
        </Button>
      </div>
    </form>
  );
}
