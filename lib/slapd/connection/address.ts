import { failed, parsed, type Parsed } from '@/lib/ldap/parsed';
import { parseLdapUrl } from '@/lib/ldap/url';

export type Address =
  | { readonly scheme: 'ldap' | 'ldaps'; readonly host: string; readonly port: number }
  | { readonly scheme: 'ldapi'; readonly path: string };

const DEFAULT_PORTS = { ldap: 389, ldaps: 636 };
/** Where Debian's slapd listens. */
const DEFAULT_SOCKET = '/var/run/slapd/ldapi';

export function parseAddress(url: string): Parsed<Address> {
  const refuse = (message: string): Parsed<never> => failed(message, 0, url.length);
  const result = parseLdapUrl(url);
  if (!result.ok) return result;
  const { scheme, host, port, dn } = result.value;
  if (scheme === 'ldapi') {
    if (dn !== '' || (host !== '' && !host.startsWith('/')))
      return refuse('Write the socket’s full path with `%2F` for each slash: `ldapi://%2Frun%2Fldapi`.');
    return parsed({ scheme, path: host || DEFAULT_SOCKET });
  }
  if (scheme !== 'ldap' && scheme !== 'ldaps')
    return refuse('The URL must start with `ldap://`, `ldaps://` or `ldapi://`.');
  if (host === '') return refuse('The URL names no host.');
  if (port !== undefined && (port < 0 || port > 65535)) return refuse('The port must be from 1 to 65535.');
  return parsed({ scheme, host, port: port || DEFAULT_PORTS[scheme] });
}

export function describeAddress(address: Address): string {
  return address.scheme === 'ldapi' ? address.path : `${address.host} port ${address.port}`;
}
