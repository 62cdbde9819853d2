import * as z from 'zod';
import { filterOf } from '@/lib/amavis/lookup/dataset-search';
import { EXAMPLE_SAMPLE_SIZE, accountsQuery, exampleRecipients } from '@/lib/amavis/lookup/examples';
import { parseQueryFilter } from '@/lib/amavis/lookup/query';
import { lookupSchema } from '@/lib/amavis/question';
import type { Lookup } from '@/lib/amavis/types';
import { formatFilter } from '@/lib/ldap/filter/filter';
import { BadQuestion } from '@/lib/simulator/questions';
import type { Connection } from '@/lib/slapd/connection/connection';
import { readIndexes, type DatabaseIndexes } from '@/lib/slapd/indexes';
import { lookUpOnServer, searchFromLikelyBase, type LiveClient } from '@/lib/slapd/mail-lookup';
import { hasRole } from '@/lib/workspace/roles';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { withConnection } from '../servers/connections';
import { DirectoryView } from './directory-view';

const queryFilter = lookupSchema.shape.queryFilter.superRefine((text, context) => {
  const filter = parseQueryFilter(text);
  if (!filter.ok) context.addIssue(filter.error.message);
});

export const mailAccountsQuery = lookupSchema.pick({ base: true, scope: true }).extend({ queryFilter });
export const mailLookupBody = lookupSchema.extend({
  queryFilter,
  as: z.string().optional().describe("amavis's bind DN, for an editor to act as. Empty for anonymous."),
});

/** Applies the same role checks to the search as to one typed on the directory screen. */
function withClient<T>(
  caller: Caller,
  serverId: string,
  use: (client: LiveClient, view: DirectoryView) => Promise<T>,
): Promise<T> {
  const run = async (connection: Connection): Promise<T> => {
    const view = await DirectoryView.open(caller, connection);
    const client: LiveClient = {
      connection,
      boundAs: await connection.whoAmI(),
      beforeSearch: (query) =>
        view.searchRequest(
          { base: query.base, scope: 'sub', filter: formatFilter(filterOf(query)), columns: [] },
          [],
        ),
      redact: (entry) => view.withoutSecrets(entry),
    };
    return use(client, view);
  };
  return withConnection(caller, serverId, {}, run).catch((error: unknown) => {
    throw error instanceof BadQuestion ? new ServiceError('invalid', error.message) : error;
  });
}

async function indexesFor(caller: Caller, serverId: string): Promise<DatabaseIndexes[]> {
  if (!hasRole(caller.account.role, 'admin')) return [];
  return withConnection(caller, serverId, { config: true }, readIndexes).catch((error: unknown) => {
    // A broken bind for cn=config only leaves the indexes unknown.
    if (error instanceof ServiceError) return [];
    throw error;
  });
}

export function traceMailLookup(
  caller: Caller,
  serverId: string,
  { as, ...question }: z.infer<typeof mailLookupBody>,
): Promise<Lookup> {
  if (as !== undefined) requireRole(caller, 'editor');
  return withClient(caller, serverId, async (client, { schema }) =>
    lookUpOnServer({ ...client, as }, question, { schema, databases: await indexesFor(caller, serverId) }),
  );
}

export function findExampleRecipients(
  caller: Caller,
  serverId: string,
  rules: z.infer<typeof mailAccountsQuery>,
): Promise<{ recipients: string[] }> {
  return withClient(caller, serverId, async (client) => {
    const { query, found } = await searchFromLikelyBase(
      client,
      rules.base,
      (base) => accountsQuery(rules, base),
      {
        sizeLimit: EXAMPLE_SAMPLE_SIZE,
      },
    );
    return { recipients: exampleRecipients(query, found.entries) };
  });
}
