import { failed, parsed, type Parsed } from '../parsed';
import { hexEscape, toByteString, unescapeValue, type Value } from '../value';

/** One `type=value` of an RDN. */
interface Ava {
  readonly type: string;
  readonly value: Value;
}

export interface ParsedAva extends Ava {
  readonly start: number;
  readonly valueStart: number;
  readonly end: number;
}

export type Rdn = readonly Ava[];
/** The entry's own RDN comes first. */
export type Dn = readonly Rdn[];

const SPACES = /[ \t\n\r]*/y;
// slapd reads past options such as `;lang-en`, and drops them.
const TYPE = /(\d+(?:\.\d+)*)|([a-z][a-z0-9-]*)(?:;[a-z0-9;-]*)?/iy;
const PLAIN_VALUE = /(?:[^\\,;+"<>\0]+|\\[\\,;+"<>=# \t\n\r]|\\[0-9a-f]{2})*/iy;
const QUOTED_VALUE = /"((?:[^\\"\0]|\\[^\0])*)"[ \t\n\r]*/y;
const SPECIAL = /[\\,;+"<>=\0]|^[ \t\n\r#]|[ \t\n\r]$/g;
const HAS_SPECIAL = new RegExp(SPECIAL.source);

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function skipSpaces(text: string, at: number): number {
  if (text.charCodeAt(at) > 32) return at;
  return at + (matchAt(SPACES, text, at)?.[0].length ?? 0);
}

/** Like slapd, keeps a space after any backslash, even after an escaped one. */
function trimUnescapedSpaces(text: string): string {
  let end = text.length;
  while (end > 1 && ' \t\n\r'.includes(text.charAt(end - 1)) && text[end - 2] !== '\\') end--;
  return text.slice(0, end);
}

function readValue(text: string, start: number): Parsed<{ value: Value; end: number }> {
  if (text[start] === '#') {
    return failed('slapd takes no `#` hex values in a DN. Write `\\#` for a literal `#`.', start, start + 1);
  }
  if (text[start] === '"') {
    const quoted = matchAt(QUOTED_VALUE, text, start);
    if (!quoted) return failed('This quote is never closed.', start, text.length);
    return parsed({ value: (quoted[1] ?? '').replace(/\\(.)/gs, '$1'), end: start + quoted[0].length });
  }
  const plain = matchAt(PLAIN_VALUE, text, start)?.[0] ?? '';
  return parsed({ value: unescapeValue(trimUnescapedSpaces(plain)), end: start + plain.length });
}

function readAva(text: string, from: number): Parsed<ParsedAva> {
  const start = skipSpaces(text, from);
  const match = matchAt(TYPE, text, start);
  if (!match) {
    const at = Math.max(0, Math.min(start, text.length - 1));
    return failed('Expected an attribute name here, as in `ou=people`.', at, at + 1);
  }
  const equals = skipSpaces(text, start + match[0].length);
  if (text[equals] !== '=') {
    const advice =
      from > 0
        ? ` Inside a value, write \`${text.charAt(from - 1)}\` as \`\\${text.charAt(from - 1)}\`.`
        : '';
    return failed(`Expected \`=\` after \`${match[0]}\`.${advice}`, start, start + match[0].length);
  }
  const valueStart = skipSpaces(text, equals + 1);
  const read = readValue(text, valueStart);
  if (!read.ok) return read;
  return parsed({
    type: match[1] ?? match[2] ?? '',
    value: read.value.value,
    start,
    valueStart,
    end: read.value.end,
  });
}

function strayCharacter(text: string, at: number): Parsed<never> {
  const character = text.charAt(at);
  if (character === '\\') {
    const message = 'A backslash in a DN must be followed by a special character or two hex digits.';
    return failed(message, at, Math.min(at + 2, text.length));
  }
  if ('"<>'.includes(character))
    return failed(`Write \`${character}\` as \`\\${character}\` in a DN.`, at, at + 1);
  return failed('Expected `,` or the end of the DN here.', at, at + 1);
}

/** Reads the RDN at `start`. `end` is the offset of the separator after it, or the text's length. */
export function readRdn(text: string, start: number): Parsed<{ avas: ParsedAva[]; end: number }> {
  const avas: ParsedAva[] = [];
  for (let at = start; ;) {
    const ava = readAva(text, at);
    if (!ava.ok) return ava;
    avas.push(ava.value);
    const { end } = ava.value;
    if (end === text.length || text[end] === ',' || text[end] === ';') return parsed({ avas, end });
    if (text[end] !== '+') return strayCharacter(text, end);
    at = end + 1;
  }
}

/** Reads a DN as slapd does: RFC 4514, and the older spaces, quotes and semicolons. Needs no schema. */
export function parseDn(text: string): Parsed<readonly (readonly ParsedAva[])[]> {
  const rdns: ParsedAva[][] = [];
  for (let at = 0; text !== '' && at <= text.length;) {
    const rdn = readRdn(text, at);
    if (!rdn.ok) return rdn;
    rdns.push(rdn.value.avas);
    at = rdn.value.end + 1;
  }
  return parsed(rdns);
}

/** Escapes in hex, as slapd does, so a bare comma in the result always separates RDNs. */
export function escapeDnValue(value: Value): string {
  if (typeof value === 'string') return HAS_SPECIAL.test(value) ? value.replace(SPECIAL, hexEscape) : value;
  return toByteString(value)
    .replace(SPECIAL, hexEscape)
    .replace(/[\x80-\xff]/g, hexEscape);
}

export function formatRdn(rdn: Rdn): string {
  return rdn.map(({ type, value }) => `${type}=${escapeDnValue(value)}`).join('+');
}

export function formatDn(dn: Dn): string {
  return dn.map(formatRdn).join(',');
}

/** Splits a DN into its RDN, the RDN's attribute and the parent DN. */
export function splitDn(dn: string): { rdn: string; naming: string; parent: string } {
  const rdns = parseDn(dn);
  const [own = [], ...rest] = rdns.ok ? rdns.value : [];
  return { rdn: formatDn([own]), naming: own[0]?.type ?? 'cn', parent: formatDn(rest) };
}
