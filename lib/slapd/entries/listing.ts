import { cutOffSentence, limitAmong, limitsAdvice } from '@/lib/ldap/limits-line';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from '../connection/connection';
import { LdapError } from '../connection/errors';
import type { RawEntry, SearchRequest, SearchResult } from '../connection/types';
import { isNested, namingContexts, searchBases } from './databases';

export interface Listing {
  readonly entries: readonly RawEntry[];
  /** A higher limit would bring more entries. */
  readonly hasMore: boolean;
  /** Why the server left entries out, in sentences. */
  readonly gaps: readonly string[];
}

export function gapsOf({ cutOff, references }: SearchResult): string[] {
  const gaps = references.map((url) => `A part is held by another server: ${url}.`);
  if (!cutOff || cutOff === 'requested') return gaps;
  return [...gaps, cutOffSentence(cutOff)];
}

/** The gaps as one text, with the setting that lifts a limit for the connection's identity. */
export async function explainGaps(connection: Connection, gaps: readonly string[]): Promise<string> {
  const limit = limitAmong(gaps);
  return [...gaps, ...(limit ? [limitsAdvice(await connection.whoAmI(), limit)] : [])].join(' ');
}

/** Pages through a search. An empty base stands for the whole directory: see `searchBases`. */
export async function* pagesOf(connection: Connection, request: SearchRequest): AsyncGenerator<SearchResult> {
  if (request.base !== '' || request.scope === 'base') return yield* connection.pages(request);
  const all = await namingContexts(connection);
  if (all.length === 0) return yield* connection.pages(request);
  // The search of a database also covers those below it that are its subordinates, and only those.
  const seen = all.some((suffix) => isNested(suffix, all)) ? new Set<string>() : undefined;
  const isNew = ({ dn }: RawEntry): boolean => !seen || (!seen.has(dn) && Boolean(seen.add(dn)));
  for (const base of await searchBases(connection, all, request)) {
    const scope = request.scope !== 'one' ? 'sub' : base === '' ? 'one' : 'base';
    try {
      for await (const page of connection.pages({ ...request, base, scope }))
        yield { ...page, entries: page.entries.filter(isNew) };
    } catch (error) {
      // A database may be empty, or hidden from this identity.
      if (!(error instanceof LdapError) || error.code !== RESULT.noSuchObject) throw error;
    }
  }
}

export async function listEntries(
  connection: Connection,
  request: SearchRequest,
  limit = Infinity,
): Promise<Listing> {
  const entries: RawEntry[] = [];
  const gaps: string[] = [];
  for await (const page of pagesOf(connection, request)) {
    for (const entry of page.entries) entries.push(entry);
    gaps.push(...gapsOf(page));
    if (entries.length > limit) break;
  }
  return { entries: entries.slice(0, limit), hasMore: entries.length > limit, gaps: [...new Set(gaps)] };
}
