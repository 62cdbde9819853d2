// Where the settings make amavis connect.
import type { ConnectionInput } from '@/lib/simulator/questions';
import { type AmavisSettings, hostsOf } from './settings';

/** Each host as a URL, in the order in which they are tried. */
export function urlsOf(settings: AmavisSettings): string[] {
  const { port, scheme: chosen } = settings.ldap;
  return hostsOf(settings).map((host) => {
    const [, own, rest = host] = /^(ldap[si]?):\/\/([^/]*)/i.exec(host) ?? [];
    const scheme = own?.toLowerCase() ?? chosen ?? (/^ldaps/i.test(host) ? 'ldaps' : 'ldap');
    if (scheme === 'ldapi') return `ldapi://${own ? rest : encodeURIComponent(rest)}`;
    const name = /^[^[]*:.*:/.test(rest) ? `[${rest}]` : rest;
    return `${scheme}://${name}${port && !/:\d+$/.test(name) ? `:${port}` : ''}`;
  });
}

export function usesStartTls({ ldap }: AmavisSettings, url: string): boolean {
  return ldap.tls === '1' && url.startsWith('ldap:');
}

export function isLocalUrl(url: string): boolean {
  return /^(ldapi:|ldaps?:\/\/(localhost|127(\.\d+){3}|\[::1\])(:|$))/i.test(url);
}

/** What slapd would know of amavis's connection to its first host, with the usual strengths. */
export function connectionOf(settings: AmavisSettings): ConnectionInput {
  const [url = ''] = urlsOf(settings);
  const bound: ConnectionInput = settings.ldap.sasl === '1' ? { bind: 'sasl' } : {};
  if (url.startsWith('ldapi:'))
    return { ...bound, peername: 'PATH=/run/slapd/ldapi', transport_ssf: 71, ssf: 71 };
  return url.startsWith('ldaps:') || usesStartTls(settings, url)
    ? { ...bound, tls_ssf: 256, ssf: 256 }
    : bound;
}
