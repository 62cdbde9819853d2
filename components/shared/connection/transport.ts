import { parseLdapUrl } from '@/lib/ldap/url';

interface Route {
  readonly url: string;
  readonly startTls: boolean;
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/i;

export function transportOf({ url, startTls }: Route): 'Socket' | 'TLS' | 'StartTLS' | 'No TLS' {
  if (/^ldapi:/i.test(url)) return 'Socket';
  if (/^ldaps:/i.test(url)) return 'TLS';
  return startTls ? 'StartTLS' : 'No TLS';
}

/** Whether passwords would cross a network unencrypted. */
export function isInClear(route: Route): boolean {
  const url = parseLdapUrl(route.url);
  return transportOf(route) === 'No TLS' && url.ok && url.value.host !== '' && !LOOPBACK.test(url.value.host);
}

export function offersStartTls(url: string): boolean {
  return !/^ldap[si]:/i.test(url);
}
