import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { formatChange } from '@/lib/ldap/ldif/write';
import { maskSecretValues, secretUnlessHarmless } from '@/lib/ldap/secret-values';
import { serversQuery, statusQuery } from '@/components/api/server/servers';
import { serverPath, workspacePath } from '@/components/paths';
import { isSameAddress } from '@/components/shared/connection/transport';
import { useServer } from '@/components/shared/connection/use-server';
import { buttonClass } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Prose } from '@/components/ui/text/Prose';
import { splitDn } from '@/lib/ldap/dn/dn';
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

/** Opens the entry on the server that a referral names, if the console has that server. */
function ProviderLink({ url, dn }: { url: string; dn: string }): ReactNode {
  const provider = useQuery(serversQuery).data?.find((server) => isSameAddress(server.url, url));
  if (!provider) return null;
  return (
    <a
      target="_blank"
      rel="noreferrer"
      href={serverPath(provider.id, 'directory', { dn })}
      className={buttonClass('secondary', 'sm')}
    >
      Open on {provider.name}
    </a>
  );
}

export function RefusalCallout({ error }: { error: Error | null }): ReactNode {
  if (!(error instanceof ChangeRefusedError)) return <ErrorCallout error={error} />;
  const {
    change,
    outcome: { referredTo },
  } = error;
  const dn = change.kind === 'add' ? splitDn(change.dn).parent : change.dn;
  const action = referredTo ? <ProviderLink url={referredTo} dn={dn} /> : <WhyLink refusal={error} />;
  return (
    <Callout tone="danger" action={action}>
      <Prose text={error.message} />
    </Callout>
  );
}
