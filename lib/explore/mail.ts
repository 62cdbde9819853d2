import { filterOf, likelyBase, toFoundEntry } from '@/lib/amavis/lookup/dataset-search';
import { EXAMPLE_SAMPLE_SIZE, accountsQuery, exampleRecipients } from '@/lib/amavis/lookup/examples';
import { type AmavisQuery, queryFor } from '@/lib/amavis/lookup/query';
import { type AmavisClient, simulateLookup } from '@/lib/amavis/lookup/simulate';
import { type LookupInput, lookupSchema } from '@/lib/amavis/question';
import type { LookupRules } from '@/lib/amavis/settings/settings';
import type { Lookup } from '@/lib/amavis/types';
import { inScope, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { formatFilter } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { describeRefusal, refusalOf } from '@/lib/simulator/operations/admission';
import { parseWith } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { checkCommand } from './commands';

/** Even an undetermined lookup has its keys and its search. */
export type ShownLookup = (Lookup | { readonly undetermined: string; readonly query: AmavisQuery }) & {
  /** A shell command that sends the same search to a real server. */
  readonly command: string;
};

/** A lookup starts from a client that has bound, which slapd may not let it do. */
function whyNoBind({ server, resolver }: Simulator, { as, connection }: AmavisClient): string | undefined {
  const dn = resolver.dn('as', as);
  if (connection?.bind === 'sasl' || !server.databaseOf(dn)) return undefined;
  const refusal = refusalOf(server, resolver.requester('', connection), 'bind', dn);
  return refusal && `It cannot make a simple bind: ${describeRefusal(server, refusal)}`;
}

export function mailLookup(
  simulator: Simulator,
  { as, connection, ...input }: LookupInput & AmavisClient,
): ShownLookup {
  const { config, dataset } = simulator.server;
  const question = parseWith(lookupSchema, input);
  const searched =
    dataset.size === 0
      ? { undetermined: 'There are no entries to search.' }
      : simulateLookup(simulator, question, { as, connection }, false);
  const noBind = 'query' in searched && !searched.failure && whyNoBind(simulator, { as, connection });
  const lookup = noBind ? { undetermined: noBind } : searched;
  const query =
    'query' in lookup ? lookup.query : queryFor(question, question.base ?? likelyBase(dataset, question));
  const search = { base: query.base, scope: query.scope, filter: formatFilter(filterOf(query)) };
  return { ...lookup, query, command: checkCommand({ kind: 'search', as, connection, ...search }, config) };
}

export function mailExamples({ server: { dataset, schema } }: Simulator, rules: LookupRules): string[] {
  const query = accountsQuery(parseWith(lookupSchema, { ...rules, address: '' }), rules.base ?? '');
  const base = normalizeDn(query.base, schema, { allowUnknown: true });
  if (!base.ok) return [];
  const matches = compileFilter(filterOf(query), schema);
  const scope = rules.base === undefined ? 'sub' : query.scope;
  const accounts = dataset.entries.filter(
    (entry) => inScope(entry.normalDn, base.value, scope) && matches(entry) === true,
  );
  return exampleRecipients(query, accounts.slice(0, EXAMPLE_SAMPLE_SIZE).map(toFoundEntry));
}
