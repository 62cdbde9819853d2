import type { SubstringPart } from '../schema/types';
import { isAscii } from '../value';
import { foldUnicode } from './unicode';

function squeezeSpaces(text: string, part?: SubstringPart): string {
  if (!text.includes(' ')) return text;
  let squeezed = text.includes('  ') ? text.replace(/ +/g, ' ') : text;
  if (squeezed.startsWith(' ') && part !== 'any' && part !== 'final') squeezed = squeezed.slice(1);
  if (squeezed === '') return ' ';
  return squeezed.endsWith(' ') && part !== 'any' && part !== 'initial' ? squeezed.slice(0, -1) : squeezed;
}

/** Normalises a directory string. A substring keeps a space at an edge where the value continues. */
export function normalizeText(text: string, ignoreCase: boolean, part?: SubstringPart): string {
  if (!isAscii(text)) return squeezeSpaces(foldUnicode(text, ignoreCase), part);
  return squeezeSpaces(ignoreCase ? text.toLowerCase() : text, part);
}

/** Unlike `normalizeText`, trims substrings too, and leaves nothing of a value of spaces. */
export function normalizeIa5(text: string, ignoreCase: boolean): string {
  const nul = text.indexOf('\0');
  const squeezed = squeezeSpaces(nul < 0 ? text : text.slice(0, nul));
  if (squeezed === ' ') return '';
  return ignoreCase ? squeezed.toLowerCase() : squeezed;
}

export function normalizePostalAddress(text: string, part?: SubstringPart): string {
  return text
    .split('$')
    .map((line) => normalizeText(line, true, part))
    .join('$');
}

export function compareIntegers(a: string, b: string): number {
  const isNegative = a.startsWith('-');
  if (isNegative !== b.startsWith('-')) return isNegative ? -1 : 1;
  const magnitude = a.length - b.length || (a < b ? -1 : a > b ? 1 : 0);
  return isNegative ? -magnitude : magnitude;
}
