import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { formatChange } from '@/lib/ldap/ldif/write';
import { maskSecretValues, secretUnlessHarmless } from '@/lib/ldap/secret-values';
import { statusQuery } from '@/components/api/server/servers';
import { workspacePath } from '@/components/paths';
import { useServer } from '@/components/shared/connection/use-server';
import { buttonClass } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { ChangeRefusedError } from './live-directory';
import { useLiveSchema } from './use-live-directory';

/** Opens the simulator of the linked workspace on the refused change, in a new tab so that the edit stays. */
export function WhyLink({ refusal: { change } }: { refusal: ChangeRefusedError }): ReactNode {
  const server = useServer();
  const as = useQuery(statusQuery(server)).data?.dn;
  const schema = useLiveSchema().data;
  if (!server.workspaceId) return null;
  const operation = change.kind === 'modrdn' ? 'rename' : change.kind;
  const ldif = maskSecretValues(formatChange(change), schema && secretUnlessHarmless(schema));
  return (
    <a
      target="_blank"
      rel="noreferrer"
      href={workspacePath(server.workspaceId, 'access', {
        view: 'ask',
        operation,
        as,
        entry: change.dn,
        ldif,
      })}
      className={buttonClass('secondary', 'sm')}
    >
      Why?
    </a>
  );
}

export function RefusalCallout({ error }: { error: Error | null }): ReactNode {
  if (!(error instanceof ChangeRefusedError)) return <ErrorCallout error={error} />;
  return (
    <Callout tone="danger" action={<WhyLink refusal={error} />}>
      {error.message}
    </Callout>
  );
}
