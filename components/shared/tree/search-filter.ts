import { parseDn } from '@/lib/ldap/dn/dn';
import { escapeFilterValue, parseFilter } from '@/lib/ldap/filter/filter';
import { failed, type Parsed } from '@/lib/ldap/parsed';
import { findSecretAssertions, isSecretName } from '@/lib/ldap/secret-values';

const NAME_ATTRIBUTES = ['name', 'uid', 'mail'];

/** `member=cn=a,o=x` parses as a DN too, but is meant as a filter. */
function isDn(text: string): boolean {
  const rdns = parseDn(text);
  return rdns.ok && rdns.value.length > 1 && !/^[^,]*=[^,]*=/.test(text);
}

/** A DN finds its entry, and other text that is not a filter is searched for as a part of a name. */
export function toFilter(text: string): string {
  if (isDn(text)) return `(entryDN=${escapeFilterValue(text)})`;
  if (/^\s*\(|=/.test(text)) return text;
  return `(|${NAME_ATTRIBUTES.map((name) => `(${name}=*${escapeFilterValue(text)}*)`).join('')})`;
}

export const SECRET_IN_FILTER = 'A password must stay out of the page’s URL. Search for * in its place.';

/** Where a filter compares a secret attribute with a value. A test that names no attribute does not count. */
export function secretInFilter(text: string): [start: number, end: number] | undefined {
  const opening = text.trimStart().startsWith('(') ? '' : '(';
  const [range] = findSecretAssertions((opening + text).replaceAll('(:', '(-'), isSecretName);
  return range && [range[0] - opening.length, range[1] - opening.length];
}

/** For a filter that is kept in the URL, which is shared and logged. */
export function parseUrlFilter(text: string): Parsed<unknown> {
  const secret = secretInFilter(text);
  return secret ? failed(SECRET_IN_FILTER, ...secret) : parseFilter(text);
}
