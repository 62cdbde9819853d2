// A wording is a message's text with holes, such as `attribute '{name}' not allowed`. It is matched in one pass.
import { memoize } from '@/lib/base/memo';
import { maskSecretsInText } from '@/lib/config/secrets';

export type HolesOf<Wording extends string> = Wording extends `${string}{${infer Name}}${infer Rest}`
  ? Name | HolesOf<Rest>
  : never;

export interface WordingMatch {
  readonly holes: Readonly<Record<string, string>>;
  /** The wording as it was found. A hole whose name begins with `_` may hold a secret, and is left out. */
  readonly quote: string;
}

const MAX_HOLE_LENGTH = 500;
const WORD_CHARACTER = /[\w;.-]/;

/** Lower case, at the same offsets. */
export function folded(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

const partsOf = memoize((wording: string) => {
  const parts = wording.split(/\{(\w+)\}/);
  return {
    literals: parts.filter((_, index) => index % 2 === 0).map(folded),
    names: parts.filter((_, index) => index % 2 === 1),
  };
});

function endOfWord(text: string, start: number): number {
  let end = start;
  while (/\w/.test(text.charAt(end))) end++;
  return end;
}

function startOfWord(text: string, end: number): number {
  let start = end;
  while (start > 0 && WORD_CHARACTER.test(text.charAt(start - 1))) start--;
  return start;
}

/** A hole at the start or the end takes one word, and any other all up to the next words of the wording. */
export function matchWording(wording: string, text: string, foldedText: string): WordingMatch | undefined {
  const { literals, names } = partsOf(wording);
  const ranges: [start: number, end: number][] = [];
  let end = 0;
  for (const [index, literal] of literals.entries()) {
    const at = index > 0 && literal === '' ? endOfWord(text, end) : foldedText.indexOf(literal, end);
    if (at < 0) return undefined;
    if (index > 0) ranges.push([index === 1 && literals[0] === '' ? startOfWord(text, at) : end, at]);
    end = at + literal.length;
  }
  if (ranges.some(([from, to]) => to - from > MAX_HOLE_LENGTH)) return undefined;
  const holes = Object.fromEntries(
    names.map((name, index) => [name, maskSecretsInText(text.slice(...(ranges[index] ?? [0, 0])))]),
  );
  const quote = wording.replace(/\{(\w+)\}/g, (_, name: string) =>
    name.startsWith('_') ? '…' : (holes[name] ?? ''),
  );
  return { holes, quote: quote.replace(/ ?[,(]$/, '') };
}
