import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { serversQuery } from '@/components/api/server/servers';
import { ServerProvider } from '@/components/shared/connection/ServerProvider';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Prose } from '@/components/ui/text/Prose';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { DatasetLookup } from './DatasetLookup';
import { ServerLookup } from './ServerLookup';
import type { MailSettings } from './use-mail-settings';

function SourceField(): ReactNode {
  const server = useUrlParameters().text('server');
  const { data: servers = [] } = useQuery(serversQuery);
  const names: Record<string, string> = {
    ...(server.value && { [server.value]: 'A server' }),
    '': 'The dataset',
    ...Object.fromEntries(servers.map(({ id, name }) => [id, `Server: ${name}`])),
  };
  return (
    <div className="w-72 shrink-0">
      <ChoiceField label="Look in" choices={Object.keys(names)} names={names} {...server} />
    </div>
  );
}

function SettingsNotices({ mail }: { mail: MailSettings }): ReactNode {
  const { hasFile, problems, unreadLines, isRefused } = mail;
  const view = useUrlParameters().text('view');
  const error = problems.find(({ severity }) => severity === 'error');
  const open = (
    <Button size="sm" onClick={() => view.onChange('settings')}>
      Open the settings
    </Button>
  );
  if (isRefused) {
    return (
      <Callout tone="danger" action={open}>
        The amavis settings cannot be read. {unreadLines[0]?.message}
      </Callout>
    );
  }
  if (error) {
    return (
      <Callout tone="danger" action={open}>
        amavis cannot work with its <Prose text={`\`${error.setting}\`. ${error.message}`} />
      </Callout>
    );
  }
  if (unreadLines.length > 0) {
    return (
      <Callout tone="warn" action={open}>
        This lookup does without {countOf(unreadLines.length, 'line')} of the settings that cannot be read.
      </Callout>
    );
  }
  return (
    !hasFile && (
      <Callout action={open}>
        This workspace has no amavis settings yet, so amavis’s defaults apply. Paste yours from amavisd.conf.
      </Callout>
    )
  );
}

export function LookupView({ mail }: { mail: MailSettings }): ReactNode {
  const serverId = useUrlParameters().text('server').value;
  const canSearch =
    !mail.isRefused &&
    !mail.problems.some(
      ({ setting, severity }) => severity === 'error' && ['query_filter', 'scope', 'deref'].includes(setting),
    );
  return (
    <>
      <SettingsNotices mail={mail} />
      {canSearch && (
        <>
          <div className="flex items-end gap-3">
            <SourceField />
            <p className="pb-1.5 text-muted">
              {serverId
                ? 'The server answers, with the amavis settings of this draft.'
                : 'Simulated with the access rules, limits and indexes of this draft.'}
            </p>
          </div>
          {serverId ? (
            <ServerProvider key={serverId} id={serverId}>
              <ServerLookup settings={mail.settings} />
            </ServerProvider>
          ) : (
            <DatasetLookup settings={mail.settings} />
          )}
        </>
      )}
    </>
  );
}
