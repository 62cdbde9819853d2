import type { ConfigFormat } from './model/types';

// The first line that is neither blank, a comment nor the continuation of one.
const FIRST_CONTENT = /^(?![#\s]).+/m;

/** Detects from its content whether a text is a slapd.conf or a cn=config LDIF. */
export function detectFormat(text: string): ConfigFormat {
  // An LDIF that was copied out of YAML is indented as a whole.
  const first = FIRST_CONTENT.exec(text)?.[0] ?? /^ +(dn:)/im.exec(text)?.[1] ?? '';
  return /^((dn|version|include):|SASL[/ ]|Enter LDAP Password:)/i.test(first) ? 'cn-config' : 'slapd.conf';
}
