import type { ReactNode } from 'react';
import { connectionOf } from '@/lib/amavis/settings/endpoint';
import { lookupRulesOf, type AmavisSettings } from '@/lib/amavis/settings/settings';
import type { ShownLookup } from '@/lib/explore/mail';
import { workspacePath, type UrlQuery } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { Answered } from '@/components/shared/simulation/Answered';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Callout } from '@/components/ui/Callout';
import { Prose } from '@/components/ui/text/Prose';
import { CheckCommand } from '@/components/workspace/questions/AnswerView';
import { SimulationNotices } from '@/components/workspace/questions/SimulationNotices';
import { useConnection } from '@/components/workspace/questions/use-connection';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { AddressForm, useAddresses } from './AddressForm';
import { LookupSteps, QueryPanels } from './LookupSteps';
import { traceQuery } from './WarningList';

/** `client` is who searched and over which connection, as the Access screen takes them. */
function Answer({ lookup, client }: { lookup: ShownLookup; client: UrlQuery }): ReactNode {
  const { id } = useWorkspace();
  return (
    <>
      {'undetermined' in lookup ? (
        <>
          <Callout tone="warn">
            What amavis finds cannot be told. <Prose text={lookup.undetermined} />
          </Callout>
          <QueryPanels query={lookup.query} />
        </>
      ) : (
        <LookupSteps
          lookup={lookup}
          entryPath={(dn) => workspacePath(id, 'directory', { dn })}
          causeOf={(trace) => ({
            label: 'Show the trace',
            href: workspacePath(id, 'access', { ...traceQuery(trace, lookup.query), ...client }),
          })}
        />
      )}
      <CheckCommand command={lookup.command} />
    </>
  );
}

export function DatasetLookup({ settings }: { settings: AmavisSettings }): ReactNode {
  const rules = lookupRulesOf(settings);
  const examples = useSimulated('mailExamples', rules);
  const bindDn = useSimulated('mailBindDn', { ldap: { ...settings.ldap, bind_password: undefined } });
  const addresses = useAddresses(examples.data);
  const as = useUrlParameters().text('as', bindDn.data);
  const connection = useConnection(connectionOf(settings));
  const question = { ...rules, ...addresses.asked, as: as.value, connection };
  const lookup = useSimulated('mailLookup', examples.data && !bindDn.isPending ? question : undefined);
  return (
    <>
      <SimulationNotices />
      <Simulated query={examples}>
        {() => (
          <>
            <AddressForm addresses={addresses}>
              <DnPicker identity label="amavis binds as" {...as} className="min-w-64 flex-3" />
            </AddressForm>
            <Answered query={lookup}>
              {(shown) => <Answer lookup={shown} client={{ as: as.value, ...connection }} />}
            </Answered>
          </>
        )}
      </Simulated>
    </>
  );
}
