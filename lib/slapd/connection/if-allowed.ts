import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from './connection';
import { LdapError } from './errors';
import type { RawEntry, SearchRequest, SearchResult } from './types';

const HIDDEN_CODES: readonly number[] = [
  RESULT.noSuchObject,
  RESULT.insufficientAccessRights,
  RESULT.referral,
];

/** For optional parts of a server: a base that is absent or forbidden has no entries. */
export async function searchIfAllowed(
  connection: Connection,
  request: SearchRequest,
): Promise<Pick<SearchResult, 'entries' | 'cutOff'>> {
  try {
    return await connection.search(request);
  } catch (error) {
    if (error instanceof LdapError && HIDDEN_CODES.includes(error.code))
      return { entries: [], cutOff: undefined };
    throw error;
  }
}

export async function readIfAllowed(
  connection: Connection,
  base: string,
  attributes: readonly string[],
): Promise<RawEntry | undefined> {
  return (await searchIfAllowed(connection, { base, scope: 'base', attributes })).entries[0];
}
