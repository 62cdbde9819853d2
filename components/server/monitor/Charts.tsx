'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { capitalized } from '@/lib/base/sentence';
import { restartTimes, toPoints, type Metric } from '@/lib/monitor/rates';
import { HISTORY_INTERVAL_MS, OPERATIONS, type Sample } from '@/lib/monitor/types';
import { monitorHistoryQuery } from '@/components/api/server/monitor';
import { Chart, type ChartSpec } from '@/components/shared/chart/Chart';
import { useServer } from '@/components/shared/connection/use-server';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Loading } from '@/components/ui/Loading';
import { formatMoment } from '@/components/ui/text/figures';
import { LIVE_INTERVAL_MS } from './use-monitor';

/** More than this many intervals without a sample is a gap. */
const GAP_INTERVALS = 2.5;
const FIRST_SPAN_MS = 60_000;

const CHARTS: readonly ChartSpec<Metric>[] = [
  {
    title: 'Operations',
    unit: 'completed a second',
    series: OPERATIONS.map((name) => [name, capitalized(name)]),
  },
  { title: 'Traffic', unit: 'bytes a second', series: [['bytesSent', 'Sent']] },
  {
    title: 'Connections',
    unit: '',
    series: [
      ['connections', 'Open'],
      ['connectionsOpened', 'New a second'],
    ],
  },
  {
    title: 'Threads',
    unit: '',
    series: [
      ['threadsActive', 'Active'],
      ['threadsPending', 'Queued'],
      ['threadsMax', 'Limit'],
    ],
  },
  {
    title: 'Waiters',
    unit: 'connections',
    series: [
      ['readWaiters', 'To read'],
      ['writeWaiters', 'To write'],
    ],
  },
];

function Charts({
  samples,
  intervalMs,
  from,
  to,
}: {
  samples: readonly Sample[];
  intervalMs: number;
  from: number;
  to: number;
}): ReactNode {
  const maxGapMs = GAP_INTERVALS * intervalMs;
  const points = toPoints(samples, maxGapMs).filter(({ at }) => at >= from);
  // An empty last point keeps the legend from showing old figures as current.
  if (to - (points.at(-1)?.at ?? to) > maxGapMs) points.push({ at: to, values: {} });
  const restarts = restartTimes(samples).filter((at) => at >= from);
  return (
    <>
      <div className="grid gap-4 lg:grid-cols-3">
        {CHARTS.map((chart, index) => (
          <Chart
            key={chart.title}
            {...chart}
            timeline={{ points, restarts, from, to }}
            className={index === 0 ? 'lg:col-span-2' : undefined}
          />
        ))}
      </div>
      {restarts.length > 0 && (
        <p className="-mt-2 text-xs text-muted">
          Dashed: {countOf(restarts.length, 'restart')} of slapd, last seen at {formatMoment(restarts.at(-1))}
          .
        </p>
      )}
    </>
  );
}

/** `silentMs` is how long the server has not answered. */
export function LiveCharts({
  samples,
  silentMs,
}: {
  samples: readonly Sample[];
  silentMs: number;
}): ReactNode {
  const to = (samples.at(-1)?.at ?? 0) + silentMs;
  const from = Math.min(samples[0]?.at ?? to, to - FIRST_SPAN_MS);
  return <Charts samples={samples} intervalMs={LIVE_INTERVAL_MS} from={from} to={to} />;
}

export function HistoryCharts({ hours }: { hours: number }): ReactNode {
  const { data, error, dataUpdatedAt } = useQuery(monitorHistoryQuery(useServer(), hours));
  if (!data) return error ? <ErrorCallout error={error} /> : <Loading />;
  const last = data.samples.at(-1);
  if (!last)
    return (
      <Callout>
        Nothing is stored for this time yet. While the console runs, it takes a sample each minute.
      </Callout>
    );
  const to = Math.max(dataUpdatedAt, last.at);
  return (
    <Charts samples={data.samples} intervalMs={HISTORY_INTERVAL_MS} from={to - hours * 3_600_000} to={to} />
  );
}
