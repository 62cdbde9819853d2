'use client';
import type { ReactNode } from 'react';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { DropZone } from '@/components/ui/forms/DropZone';
import { Segmented } from '@/components/ui/forms/Segmented';
import { Page } from '@/components/ui/layout/Page';
import { DraftBadge } from '@/components/workspace/questions/SimulationNotices';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { ClientsTab } from './clients/ClientsTab';
import { IndexesTab } from './IndexesTab';
import { LogActions } from './log/LogActions';
import { useLogUpload } from './log/use-log-upload';
import { NoTraffic } from './NoTraffic';
import { ReplayTab } from './ReplayTab';
import { NewApplicationButton } from './tighten/NewApplication';

const TABS = {
  clients: { label: 'Clients', Tab: ClientsTab },
  replay: { label: 'Replay', Tab: ReplayTab },
  indexes: { label: 'Indexes', Tab: IndexesTab },
};
const TAB_NAMES = Object.keys(TABS) as (keyof typeof TABS)[];
const OPTIONS = TAB_NAMES.map((value) => ({ value, label: TABS[value].label }));

export function TrafficScreen(): ReactNode {
  const { traffic, canEdit } = useWorkspace();
  const view = useUrlParameters().choice('view', TAB_NAMES, 'clients');
  const { upload, dialog } = useLogUpload();
  const { Tab } = TABS[view.value];
  const actions = (
    <>
      <DraftBadge />
      {canEdit && <NewApplicationButton />}
      {canEdit && traffic && <LogActions onFiles={upload} />}
    </>
  );
  const page = (
    <Page
      title="Traffic"
      toolbar={traffic && <Segmented label="View" options={OPTIONS} {...view} />}
      actions={actions}
    >
      {traffic ? <Tab key={traffic.version} /> : <NoTraffic onFiles={upload} />}
    </Page>
  );
  if (!canEdit) return page;
  return (
    <>
      <DropZone onFiles={upload} className="flex min-h-0 min-w-0 flex-1">
        {page}
      </DropZone>
      {dialog}
    </>
  );
}
