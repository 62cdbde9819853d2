import { errorsOf } from '@/lib/traffic/describe';
import type { RequestShape, TrafficClient } from '@/lib/traffic/digest-schema';

export interface Figures {
  readonly errors: number;
  /** In seconds. Missing if the log has no durations. */
  readonly mean?: number;
  readonly slowest?: number;
}

export type ClientRow = TrafficClient & Figures;

export function figuresOf(shapes: readonly RequestShape[]): Figures {
  const sum = (of: (shape: RequestShape) => number): number =>
    shapes.reduce((all, shape) => all + of(shape), 0);
  const errors = sum((shape) => errorsOf(shape).reduce((all, { count }) => all + count, 0));
  const timed = sum((shape) => shape.timed);
  if (timed === 0) return { errors };
  const slowest = shapes.reduce((most, shape) => Math.max(most, shape.slowest), 0);
  return { errors, mean: sum((shape) => shape.seconds) / timed, slowest };
}
