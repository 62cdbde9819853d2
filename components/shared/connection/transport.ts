import { parseLdapUrl } from '@/lib/ldap/url';

interface TransportSettings {
  readonly url: string;
  readonly startTls: boolean;
}

export const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/i;

export function transportOf({ url, startTls }: TransportSettings): 'Socket' | 'TLS' | 'StartTLS' | 'No TLS' {
  if (/^ldapi:/i.test(url)) return 'Socket';
  if (/^ldaps:/i.test(url)) return 'TLS';
  return startTls ? 'StartTLS' : 'No TLS';
}

/** Whether passwords would cross a network unencrypted. */
export function isUnencrypted(settings: TransportSettings): boolean {
  const url = parseLdapUrl(settings.url);
  return (
    transportOf(settings) === 'No TLS' && url.ok && url.value.host !== '' && !LOOPBACK.test(url.value.host)
  );
}

export function supportsStartTls(url: string): boolean {
  return !/^ldap[si]:/i.test(url);
}

/** The host, and the port unless it is a usual one: a server often takes both 389 and 636. */
function hostOf(url: string): string {
  return url
    .toLowerCase()
    .replace(/^\w+:\/\/([^/?]*).*/, '$1')
    .replace(/:(389|636)$/, '');
}

export function isSameAddress(a: string, b: string): boolean {
  return hostOf(a) === hostOf(b);
}
