// A lookup as slapd would answer it to amavis's bind: with the access rules, limits and indexes.
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { filterItems } from '@/lib/ldap/filter/filter';
import { unknownNamesIn } from '@/lib/ldap/filter/unknown-attributes';
import { assumptionsAbout } from '@/lib/simulator/access/answer';
import type { Explanation } from '@/lib/simulator/answers';
import { Operation } from '@/lib/simulator/operations/operation';
import { type SearchRequest, search } from '@/lib/simulator/operations/search/search';
import type { FoundEntry } from '@/lib/simulator/operations/search/visible';
import { requireWellFormedDn } from '@/lib/simulator/question-resolver';
import type { ConnectionInput } from '@/lib/simulator/questions';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';
import { Trace } from '@/lib/simulator/trace';
import { Unknown } from '@/lib/simulator/truth';
import type { LookupQuestion } from '../question';
import { type AmavisSettings, wordsOf } from '../settings/settings';
import type { AccessCheck, SearchOutcome, Lookup, LookupWarning } from '../types';
import { indexWarnings } from '../warnings/config-warnings';
import { hiddenWarnings } from '../warnings/warnings';
import { filterOf, likelyBase, resolveBase, searchDataset } from './dataset-search';
import { concludeLookup, foundEntry, isFailure, requireValidFilter } from './lookup';
import { type AmavisQuery, queryFor } from './query';
import { rankEntries, tiesAmong } from './ranking';

export interface AmavisClient {
  /** amavis's bind DN. Empty for anonymous. */
  readonly as: string;
  readonly connection?: ConnectionInput;
}

export type SimulatedLookup = Omit<Explanation, 'summary'> & (Lookup | { readonly undetermined: string });

/** Who amavis searches as. slapd maps a SASL login to a DN, and ignores the bind DN beside it. */
export function bindDnOf(simulator: Simulator, { ldap }: Pick<AmavisSettings, 'ldap'>): string {
  const [mechanism] = wordsOf(ldap.sasl_mech ?? '');
  if (ldap.sasl !== '1' || !mechanism || !ldap.sasl_auth_id) return ldap.bind_dn ?? '';
  const answer = simulator.answer({ kind: 'identity', mechanism, user: ldap.sasl_auth_id }, { trace: false });
  return ('dn' in answer && answer.dn) || '';
}

function searchAs(
  operation: Operation,
  query: AmavisQuery,
  how: Pick<SearchRequest, 'deref' | 'isOrdered'>,
): SearchOutcome | Unknown {
  const found: FoundEntry[] = [];
  const request = {
    base: query.base,
    scope: query.scope,
    filter: filterOf(query),
    attributes: [],
    isTraceBrief: true,
    ...how,
  };
  const { result, reason } = operation.run(() => search(operation, request, found));
  if (result instanceof Unknown) return result;
  const entries = found.map(({ dn, attributes }) =>
    foundEntry(
      dn,
      Object.entries(attributes).map(([name, values]) => ({ name, values })),
    ),
  );
  return { result, reason, entries };
}

/** Working out the order of slapd's results takes longer, so it is done only if entries tie. */
function searchInOrder(
  operation: Operation,
  query: AmavisQuery,
  { deref }: LookupQuestion,
): SearchOutcome | Unknown {
  const found = searchAs(operation, query, { deref });
  if (found instanceof Unknown || tiesAmong(rankEntries(query, found.entries)).length === 0) return found;
  operation.assumptions.add(
    'Entries that tie come in the order that slapd has after slapadd loads the dataset.',
  );
  const { server, requester } = operation;
  return searchAs(new Operation(server, requester, undefined), query, { deref, isOrdered: true });
}

function accessWarnings(
  simulator: Simulator,
  client: AmavisClient,
  base: NormalDn,
  query: AmavisQuery,
  found: SearchOutcome,
): LookupWarning[] {
  if (isFailure(found)) return [];
  const { schema, dataset } = simulator.server;
  const tested = new Set(filterItems(filterOf(query)).flatMap(({ attribute }) => attribute ?? []));
  const isDenied = (check: AccessCheck): boolean => {
    const answer = simulator.answer({ kind: 'access', ...client, ...check }, { trace: false });
    return 'allowed' in answer && !answer.allowed;
  };
  const findDeniedCheck = (entry: string): AccessCheck | undefined => {
    const checks: AccessCheck[] = [
      { entry: dataset.get(base)?.dn ?? base, attribute: 'entry', level: 'search' },
      { entry, attribute: 'entry', level: 'read' },
      ...[...tested]
        .filter((attribute) => schema.describe(attribute))
        .map((attribute) => ({ entry, attribute, level: 'search' as const })),
    ];
    return checks.find(isDenied);
  };
  // The dataset may hold the entries of several databases, of which a search covers only those that are glued.
  const superior = simulator.server.superiorOf(base);
  const all = searchDataset(dataset, base, query).entries.filter(
    ({ dn }) => superior && simulator.server.superiorOf(simulator.resolver.dn('entry', dn)) === superior,
  );
  return hiddenWarnings(query, client.as, found.entries, all, findDeniedCheck);
}

function simulate(
  simulator: Simulator,
  operation: Operation,
  question: LookupQuestion,
  client: AmavisClient,
): Lookup | Unknown {
  const { server } = simulator;
  const { dataset, config } = server;
  const query = queryFor(
    question,
    requireWellFormedDn('base', question.base ?? likelyBase(dataset, question)),
  );
  const { attributes, classes } = unknownNamesIn(filterOf(query), server.schema);
  const unknown = [...attributes, ...classes];
  if (unknown.length > 0 && config.includes.some(({ file, builtinSchema }) => !file && !builtinSchema))
    return new Unknown(`The filter names ${unknown.join(', ')}, which a missing schema file may define.`);

  const base = resolveBase(dataset, query.base, question);
  const found = searchInOrder(operation, query, question);
  if (found instanceof Unknown) return found;
  const more = [
    ...unknown.map((name) => ({
      code: 'unknown-name' as const,
      message: `The schema lacks \`${name}\`, so that test of the filter matches nothing.`,
    })),
    ...(typeof base === 'string' ? accessWarnings(simulator, client, base, query, found) : []),
    ...indexWarnings(server, query),
  ];
  return concludeLookup(question, query, found, { as: client.as, more });
}

/** Throws `BadQuestion` for a question that cannot be asked. */
export function simulateLookup(
  simulator: Simulator,
  question: LookupQuestion,
  client: AmavisClient,
  isTraced = true,
): SimulatedLookup {
  const { server, resolver } = simulator;
  requireValidFilter(question);
  const refusal = whySlapdRefuses(server.config);
  if (refusal) return { undetermined: refusal, ...(isTraced && { trace: [] }) };
  const requester = resolver.requester(client.as, client.connection, 'search');
  const trace = isTraced ? new Trace(server.config) : undefined;
  const operation = new Operation(server, requester, trace, new Set(assumptionsAbout(server, requester)));
  const lookup = simulate(simulator, operation, question, client);
  if (trace?.steps.length === 0)
    trace.note(
      server.firstLine,
      'No access rule is consulted',
      'The lookup ends before slapd reads an entry.',
    );
  return {
    ...(lookup instanceof Unknown ? { undetermined: lookup.reason } : lookup),
    ...(operation.assumptions.size > 0 && { assumptions: [...operation.assumptions] }),
    ...(trace && { trace: trace.steps }),
  };
}
