// Draws amavis's conclusions from a search result. Datasets and servers differ only in how they search.
import { type Value, toByteString } from '@/lib/ldap/value';
import { RESULT, resultName } from '@/lib/simulator/operations/result-codes';
import { BadQuestion } from '@/lib/simulator/questions';
import type { LookupQuestion } from '../question';
import type { SearchOutcome, FoundEntry, Lookup, LookupWarning } from '../types';
import { warningsAbout } from '../warnings/warnings';
import { type AmavisQuery, parseQueryFilter } from './query';
import { rankEntries, winnersOf } from './ranking';
import { bannedRulesOf, localVerdict, senderVerdict } from './verdicts';

export function requireValidFilter({ queryFilter }: LookupQuestion): void {
  const filter = parseQueryFilter(queryFilter);
  if (!filter.ok) throw new BadQuestion('queryFilter', filter.error.message);
}

export function foundEntry(
  dn: string,
  attributes: readonly { name: string; values: readonly Value[] }[],
): FoundEntry {
  const asText = (value: Value): string => (typeof value === 'string' ? value : toByteString(value));
  return { dn, attributes: attributes.map(({ name, values }) => ({ name, values: values.map(asText) })) };
}

/** A base that is missing means no match, as for a foreign domain in `%d`. Any other error stops the message. */
export function isFailure({ result }: SearchOutcome): boolean {
  return result !== RESULT.success && result !== RESULT.noSuchObject;
}

function searchWarnings(
  question: LookupQuestion,
  query: AmavisQuery,
  found: SearchOutcome,
  failure?: string,
): LookupWarning[] {
  const warnings: LookupWarning[] = [];
  if (failure) warnings.push({ code: 'search-fails', message: failure, trace: 'search' });
  if (found.result === RESULT.noSuchObject) {
    const message = `The base \`${query.base || '""'}\` does not exist, or is hidden. amavis takes that as no match.`;
    warnings.push({ code: 'no-such-base', message, trace: 'search' });
  }
  if (question.base === undefined) {
    const message = `No base is set, so this search starts from \`${query.base || '""'}\`. amavis itself needs one, unless slapd has a defaultsearchbase.`;
    warnings.push({ code: 'no-base', message });
  }
  if (query.filter.includes('%m') && !question.address.includes('%m')) {
    const message =
      'amavis fills in `%m` only in the form `(attribute=%m)`. Elsewhere it is sent as it stands.';
    warnings.push({ code: 'unfilled-token', message });
  }
  return warnings;
}

/** Builds the lookup from a search result. `more` holds the warnings that only the dataset or server can give. */
export function concludeLookup(
  question: LookupQuestion,
  query: AmavisQuery,
  found: SearchOutcome,
  { as, more = [] }: { as?: string; more?: readonly LookupWarning[] } = {},
): Lookup {
  const { result, reason = '' } = found;
  const failure = isFailure(found)
    ? `The search ends with ${result} (${resultName(result)}), so amavis defers the message. ${reason}`.trim()
    : undefined;
  const received = result === RESULT.success ? found.entries : [];
  const entries = rankEntries(query, received);
  const winners = winnersOf(entries);
  const findings = { query, entries, winners, bannedRules: bannedRulesOf(question, entries) };
  return {
    ...findings,
    as,
    result,
    failure,
    local: localVerdict(query, entries),
    sender: senderVerdict(question, winners),
    warnings: [
      ...searchWarnings(question, query, found, failure),
      ...warningsAbout(findings, received),
      ...more,
    ],
  };
}
