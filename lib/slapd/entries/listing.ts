import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from '../connection/connection';
import { LdapError } from '../connection/errors';
import { readIfAllowed } from '../connection/if-allowed';
import { textsOf } from '../connection/raw-entry';
import type { RawEntry, SearchRequest, SearchResult } from '../connection/types';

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
  return [...gaps, `Cut short by the server's ${cutOff} limit.`];
}

export async function namingContexts(connection: Connection): Promise<string[]> {
  return textsOf(await readIfAllowed(connection, '', ['namingContexts']), 'namingContexts');
}

/** Pages through a search. An empty base stands for every database of the server. */
export async function* pagesOf(connection: Connection, request: SearchRequest): AsyncGenerator<SearchResult> {
  if (request.base !== '' || request.scope === 'base') return yield* connection.pages(request);
  const bases = await namingContexts(connection);
  if (bases.length === 0) return yield* connection.pages(request);
  for (const base of bases) {
    try {
      yield* connection.pages({ ...request, base, scope: request.scope === 'one' ? 'base' : 'sub' });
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
