import { parseLdapUrl } from '@/lib/ldap/url';
import { DEFAULT_PORTS } from '../meaning/normal-words';

/** slapd takes a URL for its own if a listener has that very text, or if it names this host and a listener's port. */
export function namesListener(text: string, listener: string, hostNames: readonly string[]): boolean {
  if (text.toLowerCase() === listener.toLowerCase()) return true;
  const [url, own] = [text, listener].map((each) => {
    const parsed = parseLdapUrl(each.toLowerCase());
    return parsed.ok
      ? { ...parsed.value, port: parsed.value.port || DEFAULT_PORTS[parsed.value.scheme] }
      : undefined;
  });
  if (!url || !own || url.scheme !== own.scheme || url.port !== own.port) return false;
  const isThisHost = ['', 'localhost', ...hostNames].some((name) => name.toLowerCase() === url.host);
  return isThisHost && (own.host === '' || url.host === '' || url.host === own.host);
}
