import { errorsOf } from '@/lib/traffic/describe';
import type { RequestShape, TrafficClient } from '@/lib/traffic/digest-schema';
import { LOOPBACK } from '@/components/shared/connection/transport';

interface Figures {
  readonly errors: number;
  /** In seconds. Missing if the log has no durations. */
  readonly mean?: number;
  readonly slowest?: number;
}

export interface ClientRow extends TrafficClient, Figures {
  /** Those of its unprotected passwords that may have crossed a network. */
  readonly exposedPasswords: number;
}

export function figuresOf(shapes: readonly RequestShape[]): Figures {
  const sum = (of: (shape: RequestShape) => number): number =>
    shapes.reduce((all, shape) => all + of(shape), 0);
  const errors = sum((shape) => errorsOf(shape).reduce((all, { count }) => all + count, 0));
  const timed = sum((shape) => shape.timed);
  if (timed === 0) return { errors };
  const slowest = shapes.reduce((most, shape) => Math.max(most, shape.slowest), 0);
  return { errors, mean: sum((shape) => shape.seconds) / timed, slowest };
}

export function rowOf(client: TrafficClient): ClientRow {
  const { addresses, fromOtherAddresses, shapes, unprotectedPasswords } = client;
  const isLocal = ({ address }: { address: string }): boolean =>
    address.startsWith('/') || LOOPBACK.test(address.replace(/^\[|\]$/g, ''));
  const staysOnHost = fromOtherAddresses === 0 && addresses.every(isLocal);
  return { ...client, ...figuresOf(shapes), exposedPasswords: staysOnHost ? 0 : unprotectedPasswords };
}
