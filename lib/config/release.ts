export const RELEASES = ['2.1', '2.2', '2.3', '2.4', '2.5', '2.6', '2.7'] as const;

export type Release = (typeof RELEASES)[number];

export const DEFAULT_RELEASE: Release = '2.6';

export function isAtLeast(release: Release, minimum: Release): boolean {
  // Each release is one digit after `2.`, so text order is release order.
  return release >= minimum;
}

/** The releases from `first` to `last`, both included. */
export function releasesBetween(first: Release = '2.1', last: Release = '2.7'): Release[] {
  return RELEASES.slice(RELEASES.indexOf(first), RELEASES.indexOf(last) + 1);
}
