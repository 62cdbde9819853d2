import { escapeFilterValue } from '@/lib/ldap/filter/filter';

const NAME_ATTRIBUTES = ['name', 'uid', 'mail'];

/** Text that is not a filter is searched for as a part of a name. */
export function toFilter(text: string): string {
  if (/^\s*\(|=/.test(text)) return text;
  return `(|${NAME_ATTRIBUTES.map((name) => `(${name}=*${escapeFilterValue(text)}*)`).join('')})`;
}
