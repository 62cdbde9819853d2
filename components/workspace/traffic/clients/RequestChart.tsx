'use client';
import type { ReactNode } from 'react';
import { durationInWords } from '@/lib/base/duration';
import type { Traffic, TrafficClient } from '@/lib/traffic/digest-schema';
import { MAX_TIMELINE_STEPS } from '@/lib/traffic/limits';
import { Chart } from '@/components/shared/chart/Chart';
import { formatLogTime } from '../sentences';

interface RequestChartProps {
  timeline: Traffic['timeline'];
  clients: readonly TrafficClient[];
}

/** The requests of these clients together. A log without times, or of one moment, has no chart. */
export function RequestChart({ timeline, clients }: RequestChartProps): ReactNode {
  if (!timeline) return null;
  const { start, stepSeconds, first, last } = timeline;
  const stepMs = stepSeconds * 1000;
  const stepAt = (time: number): number => Math.floor((time - start) / stepMs);
  const length = Math.min(stepAt(last) - stepAt(first) + 1, MAX_TIMELINE_STEPS);
  const points = Array.from({ length }, (_, index) => {
    const step = stepAt(first) + index;
    const requests = clients.reduce((sum, client) => sum + (client.timeline[step] ?? 0), 0);
    return { at: start + step * stepMs, values: { requests } };
  });
  const [from, to] = [points[0]?.at, points.at(-1)?.at];
  if (from === undefined || to === undefined || from === to) return null;
  return (
    <Chart
      title="Requests over time"
      unit={`in steps of ${durationInWords(stepSeconds)}, UTC`}
      series={[['requests', 'Requests']]}
      timeline={{ points, restarts: [], from, to }}
      totals={{ requests: points.reduce((sum, { values }) => sum + values.requests, 0) }}
      formatTime={(time) => formatLogTime(time, stepSeconds < 60)}
    />
  );
}
