'use client';

import { useState, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { Panel } from '@/components/ui/layout/Panel';
import { formatClock, formatCount, formatFigure, formatMoment } from '@/components/ui/text/figures';
import { axisTop, linePath, nearestPoint, PLOT_SIZE, xOf, type Timeline } from './chart-geometry';

export interface ChartSpec<Metric extends string = string> {
  readonly title: string;
  readonly unit: string;
  readonly series: readonly (readonly [metric: Metric, label: string])[];
}

const KEY_STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };
const SHOWS_SECONDS_BELOW_MS = 30 * 60_000;

function colorOf(index: number): string {
  return `var(--color-series-${index + 1})`;
}

function Lines({
  series,
  timeline,
  top,
  cursor,
}: Pick<ChartSpec, 'series'> & { timeline: Timeline; top: number; cursor?: number }): ReactNode {
  const verticalLine = (time: number): string => `M${xOf(timeline, time)} 0v${PLOT_SIZE}`;
  const grid = [0, 0.5, 1].map((share) => `M0 ${share * PLOT_SIZE}h${PLOT_SIZE}`).join('');
  const lines = series.map(([metric], index) => (
    <path key={metric} d={linePath(timeline, metric, top)} stroke={colorOf(index)} strokeWidth={1.75} />
  ));
  return (
    <svg
      aria-hidden
      viewBox={`0 0 ${PLOT_SIZE} ${PLOT_SIZE}`}
      preserveAspectRatio="none"
      fill="none"
      strokeLinecap="round"
      strokeLinejoin="round"
      className="size-full overflow-visible *:[vector-effect:non-scaling-stroke]"
    >
      <path d={grid} className="stroke-line" />
      <path d={timeline.restarts.map(verticalLine).join('')} strokeDasharray="3 4" className="stroke-warn" />
      {cursor !== undefined && <path d={verticalLine(cursor)} className="stroke-faint" />}
      {lines.reverse()}
    </svg>
  );
}

interface ChartProps extends ChartSpec {
  timeline: Timeline;
  /** What the legend gives in place of the latest values. */
  totals?: Readonly<Record<string, number>>;
  /** For times that are not to be shown by the reader's clock. */
  formatTime?: (time: number) => string;
  className?: string;
}

/** The legend gives the latest values, or those under the pointer or the arrow keys. */
export function Chart({
  title,
  unit,
  series,
  timeline,
  totals,
  formatTime,
  className,
}: ChartProps): ReactNode {
  const { points, from, to } = timeline;
  const [pickedAt, setPickedAt] = useState<number>();
  const picked = points.find(({ at }) => at === pickedAt);
  const shown = picked ?? points.at(-1);
  const top = axisTop(
    points,
    series.map(([metric]) => metric),
  );

  const point = ({ clientX, currentTarget }: PointerEvent): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    setPickedAt(points[nearestPoint(timeline, (clientX - left) / width)]?.at);
  };
  const step = ({ key }: KeyboardEvent): void => {
    const next = shown && points[points.indexOf(shown) + (KEY_STEPS[key] ?? 0)];
    if (next && key in KEY_STEPS) setPickedAt(next.at);
  };
  const release = (): void => setPickedAt(undefined);

  return (
    <Panel
      title={title}
      description={unit}
      className={className}
      actions={
        <span className="text-xs text-muted tabular-nums">
          {picked && (formatTime ?? formatMoment)(picked.at)}
        </span>
      }
    >
      <div className="grid grid-cols-[2rem_1fr] gap-x-2 gap-y-1.5 pt-1 text-xs text-faint tabular-nums">
        <div aria-hidden className="-my-2 flex flex-col justify-between text-right">
          {[top, top / 2, 0].map((tick) => (
            <span key={tick}>{formatFigure(tick)}</span>
          ))}
        </div>
        <div
          role="img"
          aria-label={`Chart of ${title}. The arrow keys move through time.`}
          tabIndex={0}
          className="h-32 min-w-0 outline-offset-2"
          onPointerMove={point}
          onPointerLeave={release}
          onKeyDown={step}
          onBlur={release}
        >
          <Lines series={series} timeline={timeline} top={top} cursor={picked?.at} />
        </div>
        <div aria-hidden className="@container col-start-2 flex justify-between">
          {[from, (from + to) / 2, to].map((time, index) => (
            <span key={index} className="@max-xs:even:hidden">
              {formatTime?.(time) ??
                formatClock(time, to - from < SHOWS_SECONDS_BELOW_MS ? 'medium' : 'short')}
            </span>
          ))}
        </div>
      </div>
      <ul className="mt-2 flex flex-wrap gap-x-3 gap-y-1 text-xs">
        {series.map(([metric, label], index) => (
          <li key={metric} className="flex items-center gap-1.5 text-muted">
            <span className="size-2 rounded-full" style={{ background: colorOf(index) }} />
            {label}{' '}
            <span className="min-w-6 font-medium text-ink tabular-nums">
              {totals && !picked
                ? `${formatCount(totals[metric])} in all`
                : formatFigure(shown?.values[metric])}
            </span>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
