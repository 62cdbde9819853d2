import { type Parsed, failed, parsed } from '../parsed';
import type { ByteRange, PatternNode } from './tree';

/** Each pair of characters is one range. */
const CLASS_RANGES: Readonly<Record<string, string>> = {
  alnum: '09AZaz',
  alpha: 'AZaz',
  blank: '\t\t  ',
  cntrl: '\0\x1f\x7f\x7f',
  digit: '09',
  graph: '!~',
  lower: 'az',
  print: ' ~',
  punct: '!/:@[`{~',
  space: '\t\r  ',
  upper: 'AZ',
  xdigit: '09AFaf',
};

export function classRanges(name: string): ByteRange[] | undefined {
  if (!Object.hasOwn(CLASS_RANGES, name)) return undefined;
  return CLASS_RANGES[name]?.match(/../gs)?.map((pair) => [pair.charCodeAt(0), pair.charCodeAt(1)]);
}

interface Member {
  readonly ranges: readonly ByteRange[];
  /** Set where the member can be the end of a range. */
  readonly byte?: number;
  readonly end: number;
}

export interface PatternText {
  readonly source: string;
  /** The source in the case in which it is compared. */
  readonly folded: string;
  readonly ignoreCase: boolean;
}

function readMember({ source, folded, ignoreCase }: PatternText, at: number): Parsed<Member> {
  const single = (byte: number, end: number): Member => ({ ranges: [[byte, byte]], byte, end });
  const delimiter = source[at] === '[' ? source[at + 1] : undefined;
  if (delimiter !== ':' && delimiter !== '.' && delimiter !== '=')
    return parsed(single(folded.charCodeAt(at), at + 1));

  const close = source.indexOf(`${delimiter}]`, at + 2);
  if (close < 0) return failed(`\`[${delimiter}\` is never closed`, at, source.length);
  const name = source.slice(at + 2, close);
  const end = close + 2;
  if (delimiter === ':') {
    const ranges = classRanges(ignoreCase && /^(lower|upper)$/.test(name) ? 'alpha' : name);
    return ranges ? parsed({ ranges, end }) : failed(`there is no character class \`${name}\``, at, end);
  }
  if (name.length !== 1) return failed(`\`${name}\` is not a single character`, at, end);
  const member = single(folded.charCodeAt(at + 2), end);
  return parsed(delimiter === '.' ? member : { ranges: member.ranges, end });
}

/** Reads the `[…]` that opens at `open`. A backslash is an ordinary character in it. */
export function readBracket(text: PatternText, open: number): Parsed<{ node: PatternNode; end: number }> {
  const { source } = text;
  const negated = source[open + 1] === '^';
  const first = open + (negated ? 2 : 1);
  const ranges: ByteRange[] = [];
  let at = first;
  while (at === first || source[at] !== ']') {
    if (at >= source.length) return failed('`[` is never closed', open, source.length);
    if (at > first && source[at] === '-' && source[at + 1] !== ']') {
      return failed('this `-` has no character before it to start a range', at, at + 1);
    }
    const low = readMember(text, at);
    if (!low.ok) return low;
    const { byte, end } = low.value;
    if (byte === undefined || source[end] !== '-' || (source[end + 1] ?? ']') === ']') {
      ranges.push(...low.value.ranges);
      at = end;
      continue;
    }
    const high = readMember(text, end + 1);
    if (!high.ok) return high;
    if (high.value.byte === undefined || high.value.byte < byte) {
      return failed('this range ends before it starts', at, high.value.end);
    }
    ranges.push([byte, high.value.byte]);
    at = high.value.end;
  }
  return parsed({ node: { kind: 'set', ranges, negated }, end: at + 1 });
}
