import type { Scope } from './dn/normal-dn';
import { failed, parsed, type Parsed } from './parsed';
import { fromByteString, toByteString } from './value';

/** The parts are percent-decoded, and not checked further: slapd does that where it uses them. */
export interface LdapUrl {
  readonly scheme: string;
  /** For `ldapi`, the socket's path. Empty where there is none. */
  readonly host: string;
  readonly port: number | undefined;
  readonly dn: string;
  readonly attributes: readonly string[];
  /** Undefined where the URL names none. Most users of a URL then take `base`. */
  readonly scope: Scope | undefined;
  readonly filter: string | undefined;
  readonly extensions: readonly string[];
}

const SCHEME = /^(<)?(?:URL:)?(ldap[si]?|pldaps?):\/\//i;
const SCOPES = new Map<string, Scope>([
  ['base', 'base'],
  ['one', 'one'],
  ['onelevel', 'one'],
  ['sub', 'sub'],
  ['subtree', 'sub'],
  ['subord', 'children'],
  ['subordinate', 'children'],
  ['children', 'children'],
]);

/** As in libldap, a part with a broken escape becomes empty. */
function percentDecode(text: string): string {
  if (!text.includes('%')) return text;
  if (/%(?![0-9a-f]{2})/i.test(text)) return '';
  const bytes = toByteString(text).replace(/%(..)/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  const value = fromByteString(bytes);
  return typeof value === 'string' ? value : bytes;
}

function splitList(text: string): string[] {
  return text.split(',').filter(Boolean).map(percentDecode);
}

function parseHost(text: string, scheme: string, start: number): Parsed<Pick<LdapUrl, 'host' | 'port'>> {
  if (scheme === 'ldapi') return parsed({ host: percentDecode(text), port: undefined });
  const match = /^(?:\[([^\]]*)\]|(?!\[)([^:]*))(?::(.*))?$/s.exec(text);
  const end = start + text.length;
  if (!match) return failed('An IPv6 address stands in brackets, as in `[::1]:389`.', start, end);
  const [, address, name, port] = match;
  if (port !== undefined && !/^\s*[+-]?\d+$/.test(percentDecode(port))) {
    return failed('The port must be a number.', end - port.length - 1, end);
  }
  return parsed({
    host: percentDecode(address ?? name ?? ''),
    port: Number(percentDecode(port ?? '')) || undefined,
  });
}

function parseQuery(text: string, start: number): Parsed<Omit<LdapUrl, 'scheme' | 'host' | 'port'>> {
  const parts = text.split('?');
  const refuse = (index: number, message: string): Parsed<never> => {
    const from = start + parts.slice(0, index).join('?').length + 1;
    return failed(message, parts[index] ? from : from - 1, from + (parts[index]?.length ?? 0));
  };
  const [dn = '', attributes = '', scopeName = '', filter = '', extensions] = parts;
  const scope = SCOPES.get(percentDecode(scopeName).toLowerCase());
  if (scopeName && !scope) return refuse(2, 'The scope is one of base, one, sub and children.');
  if (filter && !percentDecode(filter)) return refuse(3, 'Write `%` as `%25` in a URL.');
  if (parts.length > 5) return refuse(5, 'An LDAP URL has at most four `?`.');
  if (extensions !== undefined && splitList(extensions).length === 0) {
    return refuse(4, 'An extension must follow the fourth `?`.');
  }
  return parsed({
    dn: percentDecode(dn),
    attributes: splitList(attributes),
    scope,
    filter: percentDecode(filter) || undefined,
    extensions: splitList(extensions ?? ''),
  });
}

/** Reads `ldap://host:port/dn?attributes?scope?filter?extensions` as libldap does. */
export function parseLdapUrl(text: string): Parsed<LdapUrl> {
  const match = SCHEME.exec(text);
  if (!match) return failed('An LDAP URL starts with `ldap://`, `ldaps://` or `ldapi://`.', 0, text.length);
  if (match[1] && !text.endsWith('>')) return failed('This `<` is never closed.', 0, 1);
  const scheme = (match[2] ?? '').toLowerCase();
  const start = match[0].length;
  const rest = text.slice(start, match[1] ? -1 : undefined);
  const slash = rest.indexOf('/');
  // Without a slash, libldap drops all that follows a `?`.
  const host = parseHost(slash < 0 ? rest.replace(/\?.*/s, '') : rest.slice(0, slash), scheme, start);
  if (!host.ok) return host;
  const query = parseQuery(slash < 0 ? '' : rest.slice(slash + 1), start + slash + 1);
  return query.ok ? parsed({ scheme, ...host.value, ...query.value }) : query;
}
