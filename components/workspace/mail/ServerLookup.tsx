import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { lookupRulesOf, type AmavisSettings } from '@/lib/amavis/settings/settings';
import type { Lookup } from '@/lib/amavis/types';
import { parseDn } from '@/lib/ldap/dn/dn';
import { exampleRecipientsQuery, mailLookupQuery } from '@/components/api/server/mail-lookups';
import { serverPath, workspacePath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { useServer } from '@/components/shared/connection/use-server';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { TextField } from '@/components/shared/pickers/TextField';
import { CurrentAnswer } from '@/components/shared/simulation/Answered';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { AddressForm, useAddresses } from './AddressForm';
import { LookupSteps } from './LookupSteps';
import { traceQuery, type CauseOf } from './WarningList';

/** A linked workspace has the server's rules, so it can trace the cause. Else the server shows what the bind sees. */
function useCauses(lookup: Lookup): CauseOf {
  const server = useServer();
  const { id } = useWorkspace();
  const { canEdit } = useAccount();
  return (trace) => {
    const { as, query } = lookup;
    if (server.workspaceId === id) {
      const href = workspacePath(id, 'access', { ...traceQuery(trace, query), as });
      return { label: 'Show the trace', href };
    }
    const dn = trace === 'search' ? query.base : trace.entry;
    return {
      label: 'View as this bind',
      href: serverPath(server.id, 'directory', { dn, ...(canEdit && { as }) }),
    };
  };
}

function Answer({ lookup }: { lookup: Lookup }): ReactNode {
  const { id } = useServer();
  const causeOf = useCauses(lookup);
  return (
    <LookupSteps lookup={lookup} entryPath={(dn) => serverPath(id, 'directory', { dn })} causeOf={causeOf} />
  );
}

export function ServerLookup({ settings }: { settings: AmavisSettings }): ReactNode {
  const server = useServer();
  const { canEdit } = useAccount();
  const rules = lookupRulesOf(settings);
  const accounts = { base: rules.base, scope: rules.scope, queryFilter: rules.queryFilter };
  const examples = useQuery(exampleRecipientsQuery(server, accounts));
  const addresses = useAddresses(examples.data?.recipients);
  const as = useUrlParameters().text('as', settings.ldap.bind_dn);
  const question = { ...rules, ...addresses.asked, as: canEdit ? as.value : undefined };
  const { data, error, isFetching, isPlaceholderData, refetch } = useQuery({
    ...mailLookupQuery(server, question),
    enabled: !examples.isPending,
    placeholderData: keepPreviousData,
  });
  if (examples.isPending) return <LoadingOrError error={null} />;
  return (
    <>
      <AddressForm addresses={addresses}>
        {canEdit && (
          <TextField
            label="amavis binds as"
            placeholder="anonymous"
            parse={parseDn}
            {...as}
            className="min-w-64 flex-3"
          />
        )}
        <Button icon={RefreshCw} busy={isFetching} onClick={() => void refetch()} className="mt-5">
          Ask again
        </Button>
      </AddressForm>
      {!canEdit && (
        <Callout>A viewer searches with the console’s bind, so amavis may see less or more.</Callout>
      )}
      <CurrentAnswer isOld={isPlaceholderData}>
        {data && !error ? <Answer lookup={data} /> : <LoadingOrError error={error} />}
      </CurrentAnswer>
    </>
  );
}
