import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';

export const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

export interface Site {
  /** The address that the server listens on. */
  readonly host: string;
  /** The address that users type, where a proxy or another name stands in between. */
  readonly publicUrl?: URL;
  /** The address that the proxy connects from. */
  readonly trustedProxy?: string;
}

/** A proxy adds the address that it saw to the end of the header; what stands before came from the client. */
export function clientAddress(peer: string, headers: IncomingHttpHeaders, { trustedProxy }: Site): string {
  if (peer.replace(/^::ffff:/, '') !== trustedProxy) return peer;
  const forwarded = String(headers['x-forwarded-for']).split(',').at(-1)?.trim() ?? '';
  return isIP(forwarded) ? forwarded : peer;
}

function parseUrl(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

/** DNS rebinding needs a name that the attacker controls, so plain addresses and our own names are safe. */
function isOurHost(name: string, site: Site): boolean {
  const ourNames = ['localhost', hostname(), site.host, site.publicUrl?.hostname];
  return isIP(name.replace(/^\[|\]$/g, '')) !== 0 || ourNames.some((ours) => ours?.toLowerCase() === name);
}

function isFromOurPages(
  { origin, 'sec-fetch-site': from }: IncomingHttpHeaders,
  asked: URL,
  site: Site,
): boolean {
  if (from !== undefined && from !== 'same-origin') return false;
  // Browsers send an origin with every change, and scripts need none.
  return origin === undefined || origin === asked.origin || origin === site.publicUrl?.origin;
}

/** Why a request is refused before any route sees it. */
export function refusalOf(method: string, headers: IncomingHttpHeaders, site: Site): string | undefined {
  const asked = parseUrl(`http://${headers.host ?? ''}`);
  if (!asked || !isOurHost(asked.hostname, site)) {
    return 'The console does not answer to this host name. To use it, start the console with --public-url.';
  }
  if (!SAFE_METHODS.includes(method) && !isFromOurPages(headers, asked, site)) {
    return 'This request came from another site. Behind a proxy, start the console with --public-url.';
  }
  return undefined;
}
