// A cn=config attribute that has no directive is written to slapd.conf as a comment, and read back from it.
import { formatLdifLine } from '@/lib/ldap/ldif/write';
import { type Value, fromBase64, toBase64 } from '@/lib/ldap/value';
import { isAttribute } from '../catalog/names';
import type { Directive, Word } from '../syntax/types';
import { opaqueWord, sliceWord } from '../syntax/word';

const MARK = '#cn=config ';
const ATTRIBUTE_COMMENT = /^#cn=config ([\w;.-]+)(::?) ?/;

export function isBinaryAttribute(name: string): boolean {
  return (
    /;binary$/i.test(name) ||
    isAttribute(name, 'olcTLSCertificate', 'olcTLSCertificateKey', 'olcTLSCACertificate')
  );
}

/** A directive's `rest` holds a binary value as base64. */
export function textOfValue(name: string, value: Value): string {
  return typeof value === 'string' && !isBinaryAttribute(name) ? value : toBase64(value);
}

export function valueOfText(name: string, text: string): Value {
  return isBinaryAttribute(name) ? (fromBase64(text) ?? text) : text;
}

export function formatAttributeComment(name: string, value: Value): string {
  const line = formatLdifLine(name, value, { fold: false }).slice(0, -1);
  // Base64 can be folded without changing its meaning, and has no backslash that would join the next line.
  if (line.length < 1000 && !line.endsWith('\\')) return MARK + line;
  return `${MARK}${name}:: ${toBase64(value).replace(/.{76}(?=.)/g, '$&\n ')}`;
}

export function readAttributeComment(comment: Word): Directive | undefined {
  const [head, name = '', colons] =
    (comment.value.startsWith(MARK) && ATTRIBUTE_COMMENT.exec(comment.value)) || [];
  if (!head) return undefined;
  const written = sliceWord(comment, head.length);
  const value = colons === '::' ? fromBase64(written.value.replaceAll(' ', '')) : written.value;
  if (value === undefined) return undefined;
  const rest = opaqueWord(textOfValue(name, value), written.span);
  return {
    keyword: sliceWord(comment, MARK.length, MARK.length + name.length),
    args: [rest],
    rest,
    span: comment.span,
  };
}
