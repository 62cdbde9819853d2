import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';

export const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

export interface HostSettings {
  /** The address that the server listens on. */
  readonly host: string;
  /** The URL that users type, if it leads through a proxy or uses another host name. */
  readonly publicUrl?: URL;
  /** The address that the proxy connects from. */
  readonly trustedProxy?: string;
}

/** A proxy adds the address that it saw to the end of the header; what stands before came from the client. */
export function clientAddress(
  peer: string,
  headers: IncomingHttpHeaders,
  { trustedProxy }: HostSettings,
): string {
  if (peer.replace(/^::ffff:/, '') !== trustedProxy) return peer;
  const forwarded = String(headers['x-forwarded-for']).split(',').at(-1)?.trim() ?? '';
  return isIP(forwarded) ? forwarded : peer;
}

function parseUrl(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

/** DNS rebinding needs a name that the attacker controls, so plain addresses and our own names are safe. */
function isOurHost(name: string, settings: HostSettings): boolean {
  const ourNames = ['localhost', hostname(), settings.host, settings.publicUrl?.hostname];
  return isIP(name.replace(/^\[|\]$/g, '')) !== 0 || ourNames.some((ours) => ours?.toLowerCase() === name);
}

function isFromOurPages(
  { origin, 'sec-fetch-site': from }: IncomingHttpHeaders,
  requestUrl: URL,
  settings: HostSettings,
): boolean {
  if (from !== undefined && from !== 'same-origin') return false;
  // Browsers send an origin with every change, and scripts need none.
  return origin === undefined || origin === requestUrl.origin || origin === settings.publicUrl?.origin;
}

/** Returns why a request must be refused before any route sees it, if it must. */
export function refusalReason(
  method: string,
  headers: IncomingHttpHeaders,
  settings: HostSettings,
): string | undefined {
  const requestUrl = parseUrl(`http://${headers.host ?? ''}`);
  if (!requestUrl || !isOurHost(requestUrl.hostname, settings)) {
    return 'The console does not answer to this host name. To use it, start the console with --public-url.';
  }
  if (!SAFE_METHODS.includes(method) && !isFromOurPages(headers, requestUrl, settings)) {
    return 'This request came from another site. Behind a proxy, start the console with --public-url.';
  }
  return undefined;
}
