/** The plot is drawn in a square of this size and stretched. */
export const PLOT_SIZE = 1000;

interface Point {
  readonly at: number;
  /** By metric. */
  readonly values: Partial<Record<string, number>>;
}

export interface Timeline {
  readonly points: readonly Point[];
  readonly restarts: readonly number[];
  readonly from: number;
  readonly to: number;
}

/** A round top for the axis whose half is a whole number too. */
export function axisTop(points: readonly Point[], metrics: readonly string[]): number {
  const peak = Math.max(
    2,
    ...points.map(({ values }) => Math.max(...metrics.map((metric) => values[metric] ?? 0))),
  );
  const magnitude = 10 ** Math.floor(Math.log10(peak));
  return magnitude * ([2, 4, 6, 8].find((step) => step * magnitude >= peak) ?? 10);
}

export function xOf({ from, to }: Timeline, time: number): number {
  return Math.round((PLOT_SIZE * (time - from)) / (to - from));
}

/** An SVG path with a gap wherever the value is unknown. A lone value becomes a dot. */
export function linePath(timeline: Timeline, metric: string, top: number): string {
  return timeline.points
    .map(({ at, values }, index) => {
      const value = values[metric];
      if (value === undefined) return '';
      const place = `${xOf(timeline, at)} ${Math.round(PLOT_SIZE * (1 - value / top))}`;
      return timeline.points[index - 1]?.values[metric] === undefined ? `M${place}h0` : `L${place}`;
    })
    .join('');
}

/** The index of the point nearest to a place from 0 to 1 across the plot. */
export function nearestPoint({ points, from, to }: Timeline, share: number): number {
  const distances = points.map(({ at }) => Math.abs(at - from - share * (to - from)));
  return distances.indexOf(Math.min(...distances));
}
