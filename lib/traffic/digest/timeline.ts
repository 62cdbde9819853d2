// Counts requests over time, in steps that grow as the log does.
import { addCount } from '@/lib/base/memo';
import type { Traffic } from '../digest-schema';
import { MAX_TIMELINE_STEPS } from '../limits';

/** In seconds. Each is a multiple of the one before, so counts can be joined. */
const STEPS = [1, 10, 60, 300, 900, 3600, 21_600, 86_400, 604_800];

/** Requests by the start of their step, in seconds since 1970. */
export type TimeCounts = Map<number, number>;

export class Timeline {
  private first = Infinity;
  private last = -Infinity;
  private stepMs = 1000;

  /** Counts from before the step grew stay finer, which leaves at most a few hundred for each size of step. */
  add(counts: TimeCounts, time: number): void {
    if (time < this.first) this.first = time;
    if (time > this.last) this.last = time;
    while ((this.last - this.startOf(this.first)) / this.stepMs >= MAX_TIMELINE_STEPS)
      this.stepMs = (STEPS.find((seconds) => seconds * 1000 > this.stepMs) ?? this.stepMs / 250) * 1000;
    addCount(counts, Math.floor(this.startOf(time) / 1000), 1);
  }

  get span(): Traffic['timeline'] {
    const { first, last, stepMs } = this;
    return first > last ? undefined : { start: this.startOf(first), stepSeconds: stepMs / 1000, first, last };
  }

  series(counts: TimeCounts): number[] {
    if (this.first > this.last) return [];
    const indexOf = (time: number): number => (this.startOf(time) - this.startOf(this.first)) / this.stepMs;
    const series = new Array<number>(indexOf(this.last) + 1).fill(0);
    for (const [seconds, count] of counts) {
      const index = indexOf(seconds * 1000);
      series[index] = (series[index] ?? 0) + count;
    }
    return series;
  }

  private startOf(time: number): number {
    return Math.floor(time / this.stepMs) * this.stepMs;
  }
}
