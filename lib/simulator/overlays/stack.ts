// Passes a request down through the overlays in slapd's order: the global ones first, and the last line first.
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Operation } from '../operations/operation';
import type { SimulatedDatabase } from '../simulated-server';
import type { Hook, Next, Outcome, RequestHooks, RequestKind, Requests } from './hooks';

export function throughOverlays<K extends RequestKind>(
  overlays: readonly RequestHooks[],
  kind: K,
  operation: Operation,
  request: Requests[K],
  inDatabase: Next<K>,
): Outcome<K> {
  const from =
    (start: number): Next<K> =>
    (passed) => {
      for (let at = start; at < overlays.length; at++) {
        const hook: Hook<K> | undefined = overlays[at]?.[kind];
        if (hook) return hook(operation, passed, from(at + 1));
      }
      return inDatabase(passed);
    };
  return from(0)(request);
}

/** The overlays that a client's bind or compare passes. Those go straight to a subordinate database. */
export function overlaysForReading(database: SimulatedDatabase): readonly RequestHooks[] {
  return [...database.server.frontend.overlays.all, ...database.overlays.all];
}

/** On its way to a subordinate database, a change meets the overlays above the glue. */
export function overlaysOfSuperior({
  server,
  isSubordinate,
  suffixes,
}: SimulatedDatabase): readonly RequestHooks[] {
  const superior = isSubordinate ? server.superiorOf(suffixes[0] ?? ROOT_DN) : undefined;
  return superior?.overlays.aboveGlue ?? [];
}

export function overlaysForWriting(database: SimulatedDatabase): readonly RequestHooks[] {
  return [
    ...database.server.frontend.overlays.all,
    ...overlaysOfSuperior(database),
    ...database.overlays.all,
  ];
}
