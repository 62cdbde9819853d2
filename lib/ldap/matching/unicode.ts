import unfoldedRanges from './unfolded-ranges.json';

/** Runs of the characters that slapd's tables know. `scripts/unicode-facts.ts` lists the others. */
const KNOWN = new RegExp(`[^${unfoldedRanges.replace(/(\w+) ?/g, '\\u{$1}')}]+`, 'gu');
const CAPITALS = /[\p{Lu}\p{Lt}]/gu;

/** Lowers each letter by itself, as slapd does: no final sigma, and no results of two letters. */
function lowerCase(text: string): string {
  return text.replace(CAPITALS, (letter) => (letter === 'İ' ? 'i' : letter.toLowerCase()));
}

/** slapd lowers the case first and applies NFKC afterwards, so `™` becomes `TM`. */
export function foldUnicode(text: string, ignoreCase: boolean): string {
  return text.replace(KNOWN, (run) => (ignoreCase ? lowerCase(run) : run).normalize('NFKC'));
}

/** What is left in ASCII once accents are split off. */
export function asciiSkeleton(text: string): string {
  return text.replace(KNOWN, (run) => run.normalize('NFKD')).replace(/[\u0080-\uffff]/g, '');
}
