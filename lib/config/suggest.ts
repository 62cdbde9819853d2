import { distance } from 'fastest-levenshtein';
import { type Fix, replacement } from './diagnostic';
import type { Span } from './syntax/types';

/** The candidate that `typed` is most likely a typo of, if any is close enough. */
export function closest(typed: string, candidates: Iterable<string>): string | undefined {
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.floor((wanted.length + 2) / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) >= bestDistance) continue;
    const apart = distance(wanted, candidate.toLowerCase());
    if (apart < bestDistance && candidate !== typed) [best, bestDistance] = [candidate, apart];
  }
  return best;
}

/** The last two arguments of a report: its message and, if a candidate is close, the fix that uses it. */
export function withSuggestion(
  message: string,
  typed: { readonly value: string; readonly span: Span },
  candidates: Iterable<string>,
): [message: string, fixes?: Fix[]] {
  const meant = closest(typed.value, candidates);
  if (meant === undefined) return [message];
  return [`${message} Did you mean ${meant}?`, [replacement(`Change to ${meant}`, typed.span, meant)]];
}
