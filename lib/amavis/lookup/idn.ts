// amavis converts domains with libidn: IDNA2003, on Unicode 3.2. So ß becomes ss, unlike in a browser.
import punycode from 'punycode/punycode.js';
import { isAscii } from '@/lib/ldap/value';
import { asciiLowerCase, usualFolding } from '../fold';
import facts from './idn-facts.json';

const MAX_LABEL_LENGTH = 63;
const DOTS = /[.。．｡]/;

function oneOf(ranges: string): RegExp {
  return new RegExp(`[${ranges.replace(/(\w+) ?/g, '\\u{$1}')}]`, 'u');
}

const REFUSED = oneOf(facts.refused);
const DROPPED = oneOf(facts.dropped);
const KEPT = oneOf(facts.kept);
const RIGHT_TO_LEFT = oneOf(facts.rightToLeft);
const LEFT_TO_RIGHT = oneOf(facts.leftToRight);
const MAPPED: Readonly<Record<string, string>> = facts.mapped;

function fold(character: string): string {
  if (DROPPED.test(character)) return '';
  return KEPT.test(character) ? character : (MAPPED[character] ?? usualFolding(character));
}

function satisfiesBidiRule(label: string): boolean {
  if (!RIGHT_TO_LEFT.test(label)) return true;
  const characters = [...label];
  const ends = [characters[0], characters.at(-1)];
  return !LEFT_TO_RIGHT.test(label) && ends.every((end) => RIGHT_TO_LEFT.test(end ?? ''));
}

function encodeLabel(label: string): string | undefined {
  if (REFUSED.test(label)) return undefined;
  const folded = [...label].map(fold).join('').normalize('NFKC');
  if (!isAscii(folded) && (folded.startsWith('xn--') || !satisfiesBidiRule(folded))) return undefined;
  const encoded = isAscii(folded) ? folded : `xn--${punycode.encode(folded)}`;
  return encoded !== '' && encoded.length <= MAX_LABEL_LENGTH ? encoded : undefined;
}

/** A domain in lower case and punycode. A name that cannot be converted stays exactly as it is, capitals included. */
export function asciiDomain(domain: string): string {
  if (isAscii(domain)) return asciiLowerCase(domain);
  const prefix = /^[.@]/.exec(domain)?.[0] ?? '';
  const labels = domain.slice(prefix.length).split(DOTS);
  if (labels.length === 2 && labels.join('') === '') return `${prefix}.`;
  const encoded = labels.map((label, at) =>
    label === '' && at === labels.length - 1 ? '' : encodeLabel(label),
  );
  return encoded.includes(undefined) ? domain : prefix + encoded.join('.');
}
