/** Joins items as a sentence does: "a, b and c". */
export function listed(items: readonly string[], conjunction = 'and'): string {
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** Lists the first items and counts the rest. A single further item is named, which is as short. */
export function listedBriefly(items: readonly string[], named: number): string {
  const more = items.length - named;
  return listed(more > 1 ? [...items.slice(0, named), `${more} more`] : items);
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const MAX_QUOTED_LENGTH = 80;

/** A user's text, cut to a length that a sentence can quote. */
export function shortened(text: string): string {
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
}
