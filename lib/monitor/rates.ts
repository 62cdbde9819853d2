import type { Gauge, Sample, Total } from './types';

export type Metric = Total | Gauge;

/** Totals as rates a second since the sample before, and gauges as they are. A missing value breaks the line. */
export interface Point {
  readonly at: number;
  readonly values: Partial<Record<Metric, number>>;
}

function ratesBetween(before: Sample, after: Sample): Point['values'] {
  const seconds = (after.at - before.at) / 1000;
  if (seconds <= 0 || before.startedAt !== after.startedAt) return {};
  const rates: Point['values'] = {};
  for (const [name, total] of Object.entries(after.totals) as [Total, number | undefined][]) {
    const earlier = before.totals[name];
    if (earlier === undefined || total === undefined) continue;
    // The start time has whole seconds, and may be hidden, so a falling count means a restart too.
    if (total < earlier) return {};
    rates[name] = (total - earlier) / seconds;
  }
  return rates;
}

/** No rate is drawn across a restart, and nothing across a silence longer than `maxGapMs`. */
export function toPoints(samples: readonly Sample[], maxGapMs: number): Point[] {
  return samples.flatMap((sample, index) => {
    const { at, gauges } = sample;
    const before = samples[index - 1];
    if (!before) return [{ at, values: gauges }];
    if (at - before.at <= maxGapMs) return [{ at, values: { ...gauges, ...ratesBetween(before, sample) } }];
    return [
      { at: before.at + 1, values: {} },
      { at, values: gauges },
    ];
  });
}

export function restartTimes(samples: readonly Sample[]): number[] {
  return samples
    .filter((sample, index) => index > 0 && samples[index - 1]?.startedAt !== sample.startedAt)
    .map(({ at }) => at);
}
