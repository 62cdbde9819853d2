// How large a configuration may be. These limits are ours, not slapd's.
export const MB = 1_000_000;

export const MAX_CONFIG_BYTES = 32 * MB;
/** An empty line costs as much memory as a full one. */
export const MAX_CONFIG_LINES = 2_000_000;
export const MAX_INCLUDE_DEPTH = 64;
/** A few files that each include the next twice would otherwise take for ever. */
export const MAX_INCLUDES = 5000;
/** As in slapd, each suffix is compared with all before it. */
export const MAX_DATABASES = 2000;
/** The values of one entry of cn=config are sorted before they are read, so all are in memory at once. */
export const MAX_ENTRY_VALUES = 200_000;
/** A diagnostic takes far more memory than the line that causes it. */
export const MAX_PROBLEMS = 100_000;
/** Finding a "Did you mean" suggestion is slow, so it stops after this many diagnostics. */
export const MAX_SUGGESTIONS = 200;

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

export function tooManyLines(what: string): string {
  return `${what} has more lines than the limit of ${MAX_CONFIG_LINES / MB} million.`;
}

export function tooLarge(what: string, limit: number): string {
  return `${what} is larger than the limit of ${limit / MB} MB.`;
}
