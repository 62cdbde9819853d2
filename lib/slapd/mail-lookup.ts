// amavis's search, sent to a running server.
import { filterOf } from '@/lib/amavis/lookup/dataset-search';
import { concludeLookup, foundEntry, isFailure, requireValidFilter } from '@/lib/amavis/lookup/lookup';
import { type AmavisQuery, queryFor } from '@/lib/amavis/lookup/query';
import type { LookupQuestion } from '@/lib/amavis/question';
import type { SearchOutcome, Lookup, LookupWarning } from '@/lib/amavis/types';
import { unindexedKeyWarnings } from '@/lib/amavis/warnings/config-warnings';
import { hiddenWarnings } from '@/lib/amavis/warnings/warnings';
import type { Schema } from '@/lib/ldap/schema/schema';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from './connection/connection';
import { proxiedAuthorization } from './connection/controls';
import { LdapError } from './connection/errors';
import type { RawEntry, SearchRequest } from './connection/types';
import { namingContexts } from './entries/databases';
import { type DatabaseIndexes, indexesOfDatabaseHolding, hasEqualityIndex } from './indexes';

export interface LiveClient {
  readonly connection: Connection;
  /** Who the connection is bound as. Empty for anonymous. */
  readonly boundAs: string;
  /** amavis's bind DN, to act as by proxied authorization. */
  readonly as?: string;
  /** Called before each search is sent. It may refuse the search by throwing. */
  readonly beforeSearch?: (query: AmavisQuery) => void;
  /** Takes out of an entry what the caller must not see. */
  readonly redact?: (entry: RawEntry) => RawEntry;
}

const PROXY_REFUSALS: readonly number[] = [RESULT.authorizationDenied, RESULT.unavailableCriticalExtension];

async function searchServer(
  { connection, beforeSearch, redact = (entry) => entry }: LiveClient,
  query: AmavisQuery,
  more: Pick<SearchRequest, 'deref' | 'controls' | 'sizeLimit'>,
): Promise<SearchOutcome> {
  beforeSearch?.(query);
  try {
    const request = { base: query.base, scope: query.scope, filter: filterOf(query), ...more };
    const { entries, result } = await connection.search(request);
    return {
      result: result.code,
      reason: result.diagnostic,
      entries: entries.map(redact).map(({ dn, attributes }) => foundEntry(dn, attributes)),
    };
  } catch (error) {
    if (!(error instanceof LdapError)) throw error;
    return { result: error.code, reason: error.result.diagnostic, entries: [] };
  }
}

/** Runs the search that `queryAt` makes. Without a base, it tries each naming context until one has a match. */
export async function searchFromLikelyBase(
  client: LiveClient,
  base: string | undefined,
  queryAt: (base: string) => AmavisQuery,
  more: Pick<SearchRequest, 'deref' | 'sizeLimit'>,
): Promise<{ query: AmavisQuery; found: SearchOutcome }> {
  const attempt = async (query: AmavisQuery): Promise<{ query: AmavisQuery; found: SearchOutcome }> => ({
    query,
    found: await searchServer(client, query, more),
  });
  const [first = '', ...others] = base === undefined ? await namingContexts(client.connection) : [base];
  const fallback = await attempt(queryAt(first));
  if (fallback.found.entries.length > 0) return fallback;
  for (const other of others) {
    const next = await attempt(queryAt(other));
    if (next.found.entries.length > 0) return next;
  }
  return fallback;
}

/**
 * With `as`, the search is sent with and without proxied authorization, and whatever `as` cannot see becomes a
 * warning.
 */
async function lookUpAs(client: LiveClient, question: LookupQuestion): Promise<Lookup> {
  requireValidFilter(question);
  const { boundAs, as = boundAs } = client;
  const { base, deref } = question;
  const { query, found } = await searchFromLikelyBase(client, base, (at) => queryFor(question, at), {
    deref,
  });
  if (as.toLowerCase() === boundAs.toLowerCase()) return concludeLookup(question, query, found, { as });

  const proxied = await searchServer(client, query, { deref, controls: [proxiedAuthorization(as)] });
  if (PROXY_REFUSALS.includes(proxied.result)) {
    const message = `The server does not let this bind act as \`${as || 'anonymous'}\`, so amavis may see less than this.`;
    const warning: LookupWarning = { code: 'other-bind', message };
    return concludeLookup(question, query, found, { as: boundAs, more: [warning] });
  }
  const more = isFailure(proxied) ? [] : hiddenWarnings(query, as, proxied.entries, found.entries);
  return concludeLookup(question, query, proxied, { as, more });
}

export async function lookUpOnServer(
  client: LiveClient,
  question: LookupQuestion,
  { schema, databases }: { schema: Schema; databases: readonly DatabaseIndexes[] },
): Promise<Lookup> {
  const lookup = await lookUpAs(client, question);
  if (databases.length === 0)
    return { ...lookup, assumptions: ['The indexes are not checked, since cn=config cannot be read.'] };
  const { suffix, indexes } = indexesOfDatabaseHolding(databases, lookup.query.base, schema) ?? {};
  if (!indexes) return lookup;
  const unindexed = unindexedKeyWarnings(lookup.query, schema, `the database \`${suffix}\``, (attribute) =>
    hasEqualityIndex(indexes, attribute, schema),
  );
  return { ...lookup, warnings: [...lookup.warnings, ...unindexed] };
}
