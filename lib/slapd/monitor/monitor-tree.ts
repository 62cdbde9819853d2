import { timeToMillis } from '@/lib/ldap/matching/time';
import { RESULT } from '@/lib/policy/operations/result-codes';
import type { Connection } from '../connection/connection';
import { LdapError } from '../connection/errors';
import { textOf } from '../connection/raw-entry';
import type { RawEntry, SearchRequest, SearchResult } from '../connection/types';

/** slapd allows no other suffix for it. */
export const MONITOR = 'cn=Monitor';
const HIDDEN_CODES: readonly number[] = [RESULT.noSuchObject, RESULT.insufficientAccessRights, RESULT.referral];

export type Section = Pick<SearchResult, 'entries' | 'cutOff'>;

/** A part that is absent or hidden has no entries. The counters are operational attributes. */
export async function readSection(connection: Connection, request: SearchRequest): Promise<Section> {
  try {
    return await connection.search({ attributes: ['*', '+'], ...request });
  } catch (error) {
    if (error instanceof LdapError && HIDDEN_CODES.includes(error.code)) return { entries: [], cutOff: undefined };
    throw error;
  }
}

export async function readEntry(connection: Connection, base: string, attributes: readonly string[]): Promise<RawEntry | undefined> {
  return (await readSection(connection, { base, scope: 'base', attributes })).entries[0];
}

export function numberOf(entry: RawEntry | undefined, name: string): number | undefined {
  const text = textOf(entry, name) ?? '';
  return /^\d+$/.test(text) ? Number(text) : undefined;
}

/** slapd writes the year 0 for "never". */
export function timeOf(entry: RawEntry | undefined, name: string): number | undefined {
  const time = timeToMillis(textOf(entry, name) ?? '');
  return time !== undefined && time > 0 ? time : undefined;
}
