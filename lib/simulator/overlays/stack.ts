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

/** The overlays that a change passes below the frontend. For a subordinate database, those above the glue come first. */
export function overlaysForWriting({
  server,
  isSubordinate,
  suffixes,
  overlays,
}: SimulatedDatabase): readonly RequestHooks[] {
  const superior = isSubordinate ? server.superiorOf(suffixes[0] ?? ROOT_DN) : undefined;
  return superior ? [...superior.overlays.aboveGlue, ...overlays.all] : overlays.all;
}

/** A client's request. The global overlays see it first, before `admit` finds its database or turns it away. */
export function throughServer<K extends Exclude<RequestKind, 'search'>>(
  kind: K,
  operation: Operation,
  request: Requests[K],
  admit: () => SimulatedDatabase,
  inDatabase: (operation: Operation, database: SimulatedDatabase, request: Requests[K]) => Outcome<K>,
): Outcome<K> {
  return throughOverlays(operation.server.frontend.overlays.all, kind, operation, request, (admitted) => {
    const database = admit();
    // Binds and compares go straight to a subordinate database.
    const overlays =
      kind === 'bind' || kind === 'compare' ? database.overlays.all : overlaysForWriting(database);
    return throughOverlays(overlays, kind, operation, admitted, (passed) =>
      inDatabase(operation, database, passed),
    );
  });
}
