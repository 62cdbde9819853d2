/** The form of a word that goes with a count. */
export function plural(count: number, one: string, many = `${one}s`): string {
  return count === 1 ? one : many;
}

/** A count with its noun, as in "1,200 entries". */
export function countOf(count: number, one: string, many?: string): string {
  // `toLocaleString` would load the locale data, which slows every short command.
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${plural(count, one, many)}`;
}
