import { timeToMillis } from '@/lib/ldap/matching/time';
import { textOf } from '../connection/raw-entry';
import type { RawEntry } from '../connection/types';

/** slapd allows no other suffix for the monitor database. */
export const MONITOR = 'cn=Monitor';
/** Most of the monitor's attributes are operational, hence the `+`. */
export const ALL_ATTRIBUTES = ['*', '+'];

export function numberOf(entry: RawEntry | undefined, name: string): number | undefined {
  const text = textOf(entry, name) ?? '';
  return /^\d+$/.test(text) ? Number(text) : undefined;
}

/** slapd writes the year 0 for "never". */
export function timeOf(entry: RawEntry | undefined, name: string): number | undefined {
  const time = timeToMillis(textOf(entry, name) ?? '');
  return time !== undefined && time > 0 ? time : undefined;
}
