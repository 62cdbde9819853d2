// One line as ldapmodify reads it, and the cause where it cannot.
import { memoize } from '@/lib/base/memo';
import { encodeText, withoutBom, type Encoding } from '../decode';
import { fromBase64, fromBytes, isAscii, type Value } from '../value';
import { skipUnfolded, type LdifLine, type LdifProblem, type LogicalLine } from './read';

export interface LdifFix {
  readonly title: string;
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly safe: boolean;
}

export interface FixableProblem extends LdifProblem {
  readonly fix?: LdifFix;
}

export interface StrictLine extends LdifLine {
  /** How many spaces stand before the colon. With any, ldapmodify takes the name for no other, nor for a keyword. */
  readonly padding: number;
  /** The value is a `:<` link, which is not read. */
  readonly isLink: boolean;
}

type Place = Omit<LdifProblem, 'message'>;

/** A property's name is stored once, and so is compared by its address. That speeds up every look-up. */
const sharedName = memoize((name: string) => Object.keys({ [name]: true })[0] ?? name);

/** What C takes for white space. */
function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

export function removal(title: string, start: number, end: number): LdifFix {
  return { title, start, end, text: '', safe: true };
}

export function insertion(title: string, at: number, text: string, safe = false): LdifFix {
  return { title, start: at, end: at, text, safe };
}

export function fault({ line, start, end }: Place, message: string, fix?: LdifFix): FixableProblem {
  return { message, line, start, end, ...(fix && { fix }) };
}

/** The physical lines that continue a logical one, each with its leading space. */
export function continuations(text: string, { line, start, end }: Place): LogicalLine[] {
  return [...text.slice(start, end).matchAll(/(?<=\n)[^\r\n]*/g)].map(({ 0: content, index }, count) => ({
    content,
    line: line + count + 1,
    start: start + index,
    end: start + index + content.length,
  }));
}

export function spacesLine(place: Place): FixableProblem {
  return fault(
    place,
    'This line looks blank but holds spaces, so it does not separate records. Make it empty.',
    removal('Empty the line', place.start, place.end),
  );
}

/** Why a line has no colon. It never quotes the line, which may be part of a password. */
function withoutColon(logical: LogicalLine, text: string): FixableProblem {
  const { content, start, end } = logical;
  const trimmed = content.trim();
  if (trimmed === '') return spacesLine(logical);
  if (trimmed === '-') {
    const [next] = continuations(text, logical);
    if (next) return spacesLine(next);
    const where = content.startsWith('-') ? 'A space follows' : 'White space stands before';
    return fault(logical, `${where} this \`-\`. ldapmodify takes only a line that is exactly \`-\`.`, {
      ...removal('Remove the white space', start, end),
      text: '-',
    });
  }
  if (trimmed.startsWith('#'))
    return fault(
      logical,
      'A comment must start in the first column.',
      removal('Remove the indentation', start, start + content.indexOf('#')),
    );
  if (content.startsWith('\t'))
    return fault(
      logical,
      'A tab does not continue the line above. Only a space does, and that space is dropped.',
      {
        title: 'Indent with two spaces',
        start,
        end: start + content.search(/[^\t]/),
        text: '  ',
        safe: false,
      },
    );
  if (/^[-\u2010-\u2015\u2212]+$/.test(trimmed))
    return fault(logical, 'Changes are separated by a line of exactly one plain `-`.', {
      title: 'Write `-`',
      start,
      end,
      text: '-',
      safe: false,
    });
  if (/^(?:EOF|EOL|EOT|END|```\w*)$/.test(trimmed))
    return fault(logical, `\`${trimmed}\` belongs to the script or page that this was copied from.`, {
      ...removal('Remove it', start, end),
      safe: false,
    });
  return fault(
    logical,
    'This line has no colon. Write `name: value`, or start it with a space if it continues the line above.',
    insertion('Continue the line above', start, ' '),
  );
}

/** ldapmodify decodes groups of four, and ignores all after the first group with padding. */
function decodeBase64(text: string): Value | undefined {
  const padding = text.indexOf('=');
  if (padding < 0 || padding === text.length - 1) return fromBase64(text);
  const groupEnd = padding - (padding % 4) + 4;
  if (!/^[A-Za-z0-9+/=]{4}$/.test(text.slice(groupEnd - 4, groupEnd))) return undefined;
  if (padding % 4 < 2) return decodeBase64(`${text.slice(0, padding)}/${text.slice(padding + 1)}`);
  return fromBase64(text.slice(0, padding).padEnd(groupEnd, '='));
}

function badBase64(logical: LogicalLine, name: string, value: string, text: string): FixableProblem {
  const lead = `The value of \`${name}\` follows \`::\``;
  if (value === '') return fault(logical, `${lead} but is empty. An empty value takes one colon.`);
  if (decodeBase64(value.replace(/\s/g, '')) === undefined)
    return fault(logical, `${lead} but is not valid base64. Plain text takes one colon.`);
  const wide = continuations(text, logical).find(({ content }) => /^ \s/.test(content));
  if (wide?.content.trim() === '') return spacesLine(wide);
  if (wide)
    return fault(
      wide,
      `${lead}, and this line continues it with more than one space. The others become part of the base64.`,
      removal('Keep one space', wide.start + 1, wide.start + wide.content.search(/\S/)),
    );
  const trailing = value.length - value.trimEnd().length;
  return fault(
    logical,
    `${lead}, and base64 may hold no space, not even at its end.`,
    trailing > 0 ? removal('Remove the trailing space', logical.end - trailing, logical.end) : undefined,
  );
}

/** Where `likelyName` is right, that very string is used: its hash is known, which speeds up every look-up. */
export function readStrictLine(
  logical: LogicalLine,
  text: string,
  encoding: Encoding,
  likelyName = '',
): StrictLine | FixableProblem {
  const { line, start, end } = logical;
  let { content } = logical;
  const isFolded = end - start !== content.length;
  let colon = content.indexOf(':');
  if (colon < 0) {
    if (content !== '-' || isFolded) return withoutColon(logical, text);
    return {
      name: '-',
      value: '',
      isBase64: false,
      line,
      start,
      valueStart: end,
      end,
      padding: 0,
      isLink: false,
    };
  }
  // A fold counts as two carriage returns, which are dropped from a value but stay in a name.
  const isFoldedEarly =
    isFolded &&
    text.indexOf('\n', start) <= text.indexOf(':', start) + 2 &&
    text.slice(start, start + colon + 2) !== content.slice(0, colon + 2);
  if (isFoldedEarly) {
    content = text.slice(start, end).replace(/\r?\n /g, '\r\r');
    colon = content.indexOf(':');
  }
  let name = likelyName;
  let padding = 0;
  if (colon !== likelyName.length || content.slice(0, colon) !== likelyName) {
    let first = 0;
    while (isSpace(content.charCodeAt(first))) first++;
    while (colon - padding > first && isSpace(content.charCodeAt(colon - padding - 1))) padding++;
    name = sharedName(content.slice(first, colon - padding));
  }
  const marker = content[colon + 1];
  const isBase64 = marker === ':';
  const isLink = marker === '<';
  let from = colon + (isBase64 || isLink ? 2 : 1);
  while (isSpace(content.charCodeAt(from))) from++;
  let written = content.slice(from);
  if (written.includes('\r')) written = written.replaceAll('\r', '');
  let value: Value | undefined = written;
  if (isBase64) value = written === '' ? undefined : decodeBase64(written);
  else if (encoding !== 'utf-8' && !isAscii(written))
    value = fromBytes(encodeText(written, withoutBom(encoding)));
  if (value === undefined) return badBase64(logical, name, written, text);
  if (isLink && written === '') return fault(logical, `\`${name}:<\` needs the URL of a file.`);
  const valueStart =
    isFolded && !isFoldedEarly ? skipUnfolded(text, start, from) : Math.min(start + from, end);
  return { name, value, isBase64, line, start, valueStart, end, padding, isLink };
}
