// Copes with a slapd that drops an idle connection, or stops answering.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigUnreadable } from '@/lib/slapd/apply/read';
import { rebind } from '@/lib/slapd/apply/rebind';
import { ConnectionError, connectionLost, LdapError } from '@/lib/slapd/connection/errors';
import type { ConnectedSlapd } from '../connected-slapd';

const PROBE_MS = 500;
const MAX_PROBES = 120;
const MAX_PROBES_UNANSWERED = 8;

/** An LDAP error counts as an answer. */
export function isAnswering({ bound }: ConnectedSlapd): Promise<boolean> {
  return bound.connection.whoAmI().then(
    () => true,
    (error: unknown) => error instanceof LdapError,
  );
}

/** Call this after a wait, during which `idletimeout` or a firewall may have closed the connection. */
export async function ensureConnected(slapd: ConnectedSlapd): Promise<void> {
  if (await isAnswering(slapd)) return;
  slapd.bound = { ...slapd.bound, connection: await rebind(slapd.bound) };
}

/** Whether the error comes from the server or the connection, so that the same work may succeed later. */
export function isServerFailure(error: unknown): error is Error {
  return error instanceof ConnectionError || error instanceof LdapError || error instanceof ConfigUnreadable;
}

async function failAfterStop(slapd: ConnectedSlapd, stop: AbortSignal, signal: AbortSignal): Promise<never> {
  if (!stop.aborted) await once(stop, 'abort', { signal });
  let unanswered = 0;
  for (let probes = 0; probes < MAX_PROBES; probes++) {
    void isAnswering(slapd).then((isAnswered) => isAnswered && (unanswered = 0));
    await sleep(PROBE_MS, undefined, { signal });
    if (++unanswered === MAX_PROBES_UNANSWERED) break;
  }
  slapd.bound.connection.close();
  throw connectionLost(
    `The server ${unanswered === MAX_PROBES_UNANSWERED ? 'does not answer' : 'takes too long'}.`,
  );
}

/** Once `stop` is aborted, the work gets one more minute, or four seconds if slapd does not answer. */
export function withStopTimeout<T>(slapd: ConnectedSlapd, stop: AbortSignal, work: Promise<T>): Promise<T> {
  const finished = new AbortController();
  return Promise.race([work, failAfterStop(slapd, stop, finished.signal)]).finally(() => finished.abort());
}

/** The sentence that a deployment's signal was aborted with. */
export function abortReason(signal: AbortSignal): string {
  return (signal.reason as Error).message;
}
