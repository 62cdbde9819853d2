'use client';

import type { ReactNode } from 'react';
import { HISTORY_HOURS, type MonitorStatus } from '@/lib/monitor/types';
import { warningsOf } from '@/lib/monitor/warnings';
import { LastAnswer } from '@/components/shared/connection/LastAnswer';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { useServer } from '@/components/shared/connection/use-server';
import { Callout } from '@/components/ui/Callout';
import { Segmented } from '@/components/ui/forms/Segmented';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Page } from '@/components/ui/layout/Page';
import { formatDuration, formatMoment } from '@/components/ui/text/figures';
import { Prose } from '@/components/ui/text/Prose';
import { HistoryCharts, LiveCharts } from './Charts';
import { ClientsView } from './ClientsView';
import { DatabasesPanel } from './DatabasesPanel';
import { MonitorSetup } from './MonitorSetup';
import { ReplicationView } from './ReplicationView';
import { useLiveMonitor } from './use-monitor';

const VIEWS = [
  { value: 'overview', label: 'Overview' },
  { value: 'connections', label: 'Connections' },
  { value: 'replication', label: 'Replication' },
] as const;

const RANGES = [
  { value: 'live', label: 'Live', hours: undefined },
  { value: '1h', label: '1 hour', hours: 1 },
  { value: '24h', label: `${HISTORY_HOURS} hours`, hours: HISTORY_HOURS },
] as const;

function describeStatus(status: MonitorStatus): string {
  const { version, uptimeSeconds } = status.state === 'readable' ? status : {};
  const expiry = status.certificateExpiresAt;
  return [
    version && `slapd ${version}`,
    uptimeSeconds && `up ${formatDuration(uptimeSeconds * 1000)}`,
    expiry && `certificate until ${new Date(expiry).toLocaleDateString(undefined, { dateStyle: 'medium' })}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export function MonitorScreen(): ReactNode {
  const { name, bindMode } = useServer();
  const { data, error, dataUpdatedAt, errorUpdatedAt } = useLiveMonitor();
  const [url, update] = useUrlState();
  const view = (VIEWS.find(({ value }) => value === url.get('view')) ?? VIEWS[0]).value;
  const range = RANGES.find(({ value }) => value === url.get('range')) ?? RANGES[0];
  const status = data?.status;

  const body = (): ReactNode => {
    if (view === 'replication') return <ReplicationView />;
    if (status && status.state !== 'readable')
      return <MonitorSetup state={status.state} boundAs={status.boundAs} />;
    if (view === 'connections') return <ClientsView />;
    const live = data ? (
      <LiveCharts samples={data.samples} silentMs={Math.max(0, errorUpdatedAt - dataUpdatedAt)} />
    ) : (
      <LoadingOrError error={error} />
    );
    return (
      <>
        {range.hours ? <HistoryCharts hours={range.hours} /> : live}
        {status && (
          <LastAnswer of={{ error, dataUpdatedAt }}>
            <DatabasesPanel databases={status.databases} />
          </LastAnswer>
        )}
      </>
    );
  };
  const toolbar = (
    <>
      <Segmented
        label="View"
        options={VIEWS}
        value={view}
        onChange={(value) => update({ view: value }, 'push')}
      />
      <span className="sm:mx-2 max-w-56 shrink-0 truncate text-ink">{name}</span>
      <span className="truncate text-xs">
        {status && (error ? `Last read at ${formatMoment(status.at)}` : describeStatus(status))}
      </span>
    </>
  );
  const ranges =
    bindMode === 'saved' ? (
      <Segmented
        label="Time range"
        options={RANGES}
        value={range.value}
        onChange={(value) => update({ range: value })}
      />
    ) : (
      <span className="text-xs text-muted">History needs a saved bind</span>
    );
  return (
    <Page title="Monitor" toolbar={toolbar} actions={view === 'overview' && ranges}>
      {status &&
        warningsOf(status).map(({ severity, message }, index) => (
          <Callout key={index} tone={severity}>
            <Prose text={message} />
          </Callout>
        ))}
      {body()}
    </Page>
  );
}
