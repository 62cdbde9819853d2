import { asciiSkeleton } from './unicode';

const KEY_LENGTH = 4;
const MAX_LETTERS = 31;

/** slapd's variant of Metaphone. At each letter the first pattern that matches gives its sound; no match is silence. */
const SOUNDS: readonly (readonly [RegExp, string])[] = [
  [/([^C])(?<=\1\1)/y, ''],
  [/^[AEIOU]|[FJLMNR]|(?<!M)B$|[WY](?=[AEIOU])/y, '$&'],
  [/(?<=S)C[EIY]|GJ(?![AEIOU])|GNED|(?<=D)G[EIY]|(?<=C)K|TCH/y, ''],
  [/^CH(?![AEIOU])|(?<=S)CH/y, 'K'],
  [/CIA|CH|SH|[ST]I[OA]/y, 'X'],
  [/C[EIY]|[SZ]|^X/y, 'S'],
  [/DG[EIY]/y, 'J'],
  [/G[EIY](?!G)/y, 'G'],
  [/[CGKQ]/y, 'K'],
  [/(?<![CGPSTAEIOU])H|(?<=[AEIOU])H(?=[AEIOU])/y, 'H'],
  [/PH|V/y, 'F'],
  [/P/y, 'P'],
  [/TH/y, '0'],
  [/[DT]/y, 'T'],
  [/X/y, 'KS'],
];

function soundAt(letters: string, at: number): string {
  for (const [pattern, sound] of SOUNDS) {
    pattern.lastIndex = at;
    if (pattern.test(letters)) return sound === '$&' ? letters.charAt(at) : sound;
  }
  return '';
}

function phoneticKey(word: string): string {
  const letters = (/^[A-Z]*/.exec(word.toUpperCase())?.[0] ?? '')
    .slice(0, MAX_LETTERS)
    .replace(/^(?:[PKG](?=N)|A(?=E)|W(?=R)|(W)H)|^X/, (found, kept?: string) =>
      found === 'X' ? 'S' : (kept ?? ''),
    );
  let key = '';
  for (let at = 0; at < letters.length && key.length < KEY_LENGTH; at++) key += soundAt(letters, at);
  return key.slice(0, KEY_LENGTH);
}

/** The sound of each word. */
export function soundsOf(text: string, { skipsEmptyWords = false } = {}): string[] {
  const words = asciiSkeleton(text).split(' ');
  return (skipsEmptyWords ? words.filter(Boolean) : words).map(phoneticKey);
}

/** Each word of the assertion must sound like a word of the value, in the same order. */
export function soundsLike(value: string, assertion: string): boolean {
  const keys = soundsOf(value);
  let next = 0;
  for (const sound of soundsOf(assertion, { skipsEmptyWords: true })) {
    next = keys.indexOf(sound, next) + 1;
    if (next === 0) return false;
  }
  return next > 0;
}
