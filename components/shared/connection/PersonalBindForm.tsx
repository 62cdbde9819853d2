import { useMutation, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { request } from '@/components/api/request';
import { SERVERS_KEY } from '@/components/api/servers';
import { apiPath } from '@/components/paths';
import { Button } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Field, Input } from '@/components/ui/Field';
import { isInClear } from './transport';

export function PersonalBindForm({ server }: { server: ServerSummary }): ReactNode {
  const client = useQueryClient();
  const bind = useMutation({
    mutationFn: (body: object) => request('PUT', apiPath('servers', server.id, 'bind'), body),
    onSuccess: () => client.invalidateQueries({ queryKey: SERVERS_KEY }),
    gcTime: 0,
  });
  return (
    <form
      className="flex flex-col gap-3"
      onSubmit={(event) => {
        event.preventDefault();
        bind.mutate({ kind: 'simple', ...Object.fromEntries(new FormData(event.currentTarget)) });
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
      {isInClear(server) && <Callout tone="warn">This connection is not encrypted.</Callout>}
      <ErrorCallout error={bind.error} />
      <div className="flex justify-end gap-2">
        <Button onClick={() => bind.mutate({ kind: 'anonymous' })}>Browse anonymously</Button>
        <Button type="submit" variant="primary" busy={bind.isPending}>
          Bind
        </Button>
      </div>
    </form>
  );
}
