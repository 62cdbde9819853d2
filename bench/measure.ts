import { readFileSync } from 'node:fs';

/** One measured figure and the bound that it must keep. A `*.bench.ts` file exports `measure(): Promise<Figure[]>`. */
export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
}

export async function elapsedMs(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of `runs` runs, after `warmUps` that are not counted. */
export async function medianMs(work: () => unknown, runs = 15, warmUps = 5): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < warmUps + runs; run++) times.push(await elapsedMs(work));
  return median(times.slice(warmUps));
}

/** Two timings taken in turns, so that a slow moment of the machine hits both alike. */
export async function inTurns(
  rounds: number,
  summary: (times: readonly number[]) => number,
  first: () => Promise<number>,
  second: () => Promise<number>,
): Promise<[number, number]> {
  const [firsts, seconds]: [number[], number[]] = [[], []];
  for (let round = 0; round < rounds; round++) {
    firsts.push(await first());
    seconds.push(await second());
  }
  return [summary(firsts), summary(seconds)];
}

/** The most memory that this process has held. Each bench file has a process of its own. */
export function peakMegabytes(): number {
  return process.resourceUsage().maxRSS / 1024;
}

/** What another process holds now, or has held at most. It needs Linux. */
export function megabytesOf(pid: number | undefined, field: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) / 1024;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] ?? Number.NaN;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}
