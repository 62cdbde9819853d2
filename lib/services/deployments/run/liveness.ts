// Copes with a slapd that drops an idle connection, or stops answering.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from '@/lib/slapd/connection/connection';
import { ConnectionError, connectionLost, LdapError } from '@/lib/slapd/connection/errors';
import { ConfigUnreadable } from '@/lib/slapd/apply/read';
import type { Site } from '../site';

const PROBE_MS = 500;
const MOST_PROBES = 120;
const MOST_PROBES_UNANSWERED = 8;

/** A refusal is an answer too. */
export function answers({ bound }: Site): Promise<boolean> {
  return bound.connection.whoAmI().then(
    () => true,
    (error: unknown) => error instanceof LdapError,
  );
}

/** For after a wait, in which `idletimeout` or a firewall may have ended the connection. */
export async function ensureConnected(site: Site): Promise<void> {
  if (await answers(site)) return;
  const { connection, bind } = site.bound;
  site.bound = { bind, connection: await Connection.open(connection.endpoint, bind) };
}

/** The server is in the way, so the same work may succeed later. */
export function isObstacle(error: unknown): error is Error {
  return error instanceof ConnectionError || error instanceof LdapError || error instanceof ConfigUnreadable;
}

async function failOnSilence(site: Site, stop: AbortSignal, signal: AbortSignal): Promise<never> {
  if (!stop.aborted) await once(stop, 'abort', { signal });
  let unanswered = 0;
  for (let probes = 0; probes < MOST_PROBES; probes++) {
    void answers(site).then((isAnswered) => isAnswered && (unanswered = 0));
    await sleep(PROBE_MS, undefined, { signal });
    if (++unanswered === MOST_PROBES_UNANSWERED) break;
  }
  site.bound.connection.close();
  throw connectionLost(
    `The server ${unanswered === MOST_PROBES_UNANSWERED ? 'does not answer' : 'takes too long'}.`,
  );
}

/** After `stop`, the work gets a minute, or four seconds if slapd is silent. */
export function whileAnswering<T>(site: Site, stop: AbortSignal, work: Promise<T>): Promise<T> {
  const over = new AbortController();
  return Promise.race([work, failOnSilence(site, stop, over.signal)]).finally(() => over.abort());
}

/** The sentence that a deployment's signal was aborted with. */
export function whyStopped(signal: AbortSignal): string {
  return (signal.reason as Error).message;
}
