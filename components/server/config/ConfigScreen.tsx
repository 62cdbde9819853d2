'use client';

import { useQuery } from '@tanstack/react-query';
import { Lock } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { isAttribute } from '@/lib/config/catalog/names';
import { configQuery, configStatusQuery } from '@/components/api/server/config';
import { deploymentsQuery, isUnderWay } from '@/components/api/server/deployments';
import { serverPath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { LastAnswer } from '@/components/shared/connection/LastAnswer';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { useServer } from '@/components/shared/connection/use-server';
import { RunsFromFileWarning } from '@/components/shared/deploy/RunsFromFileWarning';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Segmented } from '@/components/ui/forms/Segmented';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Pane } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { CompareView } from './CompareView';
import { ConfigEntryView } from './ConfigEntryView';
import { ConfigTree } from './ConfigTree';
import { flatten } from './rebase-edit';
import { ValueDialog, type PendingEdit } from './ValueDialog';

const BANNER = 'shrink-0 rounded-none border-b';
const VIEWS = [
  { value: 'settings', label: 'Settings' },
  { value: 'compare', label: 'Compare' },
] as const;

function ConfigNotices(): ReactNode {
  const { id, sandbox } = useServer();
  const status = useQuery(configStatusQuery(id)).data;
  const isBusy = isUnderWay(useQuery(deploymentsQuery(id)).data?.deployments[0]);
  const show = (
    <Link href={serverPath(id, 'deployments')} className={buttonClass('secondary', 'sm')}>
      Show
    </Link>
  );
  return (
    <>
      {(isBusy || status?.drift) && (
        <Callout tone="warn" className={BANNER} action={show}>
          {isBusy
            ? 'A deployment is under way, or awaits confirmation.'
            : 'This server was changed outside the console.'}
        </Callout>
      )}
      {status?.runsFromFile && <RunsFromFileWarning isSandbox={!!sandbox} className={BANNER} />}
    </>
  );
}

function ConfigBrowser(): ReactNode {
  const [params, updateUrl] = useUrlState();
  const { data, error, dataUpdatedAt } = useQuery({
    ...configQuery(useServer()),
    placeholderData: (previous) => previous,
  });
  // The edit is kept here, since somebody else's change may renumber the chosen entry and remount its view.
  const [edit, setEdit] = useState<PendingEdit>();
  if (!data)
    return (
      <div className="m-auto max-w-xl">
        <LoadingOrError error={error} />
      </div>
    );
  const nodes = flatten(data.tree);
  const chosen =
    nodes.find(({ dn }) => dn === params.get('dn')) ??
    nodes.find(({ settings }) => settings.some(({ attribute }) => isAttribute(attribute, 'olcSuffix'))) ??
    data.tree;
  return (
    <>
      <ConfigNotices />
      <LastAnswer of={{ error, dataUpdatedAt }} className={BANNER}>
        <div className="flex min-h-0 flex-1">
          <Pane title="Entries" className="w-60 shrink-0 border-r xl:w-72">
            <ConfigTree node={data.tree} chosenDn={chosen.dn} onChoose={(dn) => updateUrl({ dn }, 'push')} />
          </Pane>
          <ConfigEntryView
            key={chosen.dn}
            node={chosen}
            onTask={(task) => setEdit({ task, node: chosen, config: data })}
          />
        </div>
      </LastAnswer>
      {edit && <ValueDialog edit={edit} onEdit={setEdit} onClose={() => setEdit(undefined)} />}
    </>
  );
}

export function ConfigScreen(): ReactNode {
  const { id, name } = useServer();
  const [params, updateUrl] = useUrlState();
  const view = params.get('view') === 'compare' ? 'compare' : 'settings';
  if (!useAccount().isAdmin) {
    return (
      <Page title="cn=config" flush>
        <EmptyState icon={Lock} title="Only administrators see cn=config">
          Once one of them has pulled this server, its workspace shows the same as text.
        </EmptyState>
      </Page>
    );
  }
  const toolbar = (
    <>
      <Segmented
        label="View"
        options={VIEWS}
        value={view}
        onChange={(next) => updateUrl({ view: next }, 'push')}
      />
      <span className="truncate">{name}</span>
    </>
  );
  const asText = (
    <Link href={serverPath(id, 'deployments')} className={buttonClass()}>
      Edit as text
    </Link>
  );
  return (
    <Page title="cn=config" toolbar={toolbar} actions={asText} flush={view === 'settings'}>
      {view === 'compare' ? <CompareView /> : <ConfigBrowser />}
    </Page>
  );
}
