// Applies `size.unchecked` to one database's part of a search.
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { IS_ALIAS } from '@/lib/ldap/dataset/aliases';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { Operation } from '../operations/operation';
import { RESULT } from '../operations/result-codes';
import { type Candidates, findCandidates } from '../operations/search/candidates';
import { unindexedItems } from '../operations/search/configured-indexes';
import { type ScanPart, scopeSize } from '../operations/search/scope';
import { Unknown } from '../truth';
import type { Limits } from './resolve';

const NO_GAPS =
  'The database is taken to be as slapadd loads the dataset. Without an index, slapd also counts the entries that were deleted since.';

/** The limit, if it bounds this part. The ldif backend has no indexes, and ignores it. */
function limitOn(limits: Limits, { database, scope }: ScanPart): number | undefined {
  const { value } = limits['size.unchecked'];
  return typeof value === 'number' && scope !== 'base' && database.definition?.type !== 'ldif'
    ? value
    : undefined;
}

function judge(
  operation: Operation,
  limits: Limits,
  limit: number,
  { atLeast, atMost, isRange }: Candidates,
  why: () => string,
): void {
  const { span } = limits['size.unchecked'];
  const text = `size.unchecked=${limit}`;
  const count = `${atLeast === atMost ? '' : atMost <= limit ? 'at most ' : 'at least '}${countOf(atMost <= limit ? atMost : atLeast, 'entry', 'entries')}`;
  if (atMost <= limit) {
    if (isRange) operation.assumptions.add(NO_GAPS);
    operation.trace?.add(span, {
      kind: 'limit',
      outcome: 'passed',
      text,
      reason: `slapd examines ${count}. ${why()}`,
    });
    return;
  }
  if (atLeast > limit)
    operation.refuse(
      RESULT.adminLimitExceeded,
      span,
      text,
      `slapd would have to examine more than ${limit} entries: its indexes leave ${count}. ${why()}`,
    );
  const reason = `Whether slapd examines more than ${limit} entries depends on what its indexes hold. ${why()}`;
  operation.trace?.add(span, { kind: 'limit', outcome: 'unknown', text, reason });
  operation.requireKnown(new Unknown(reason));
}

function describeIndexes({ database }: ScanPart, filter: Filter): string {
  const unindexed = unindexedItems(database, filter);
  return unindexed.length === 0
    ? 'Every attribute of the filter has an index.'
    : `No index serves ${listed(unindexed)}.`;
}

/** To follow the aliases in a scope, slapd first looks for all those of the database. */
export function checkAliasCount(operation: Operation, limits: Limits, part: ScanPart): void {
  const limit = limitOn(limits, part);
  if (limit === undefined || part.database.definition?.type !== 'mdb') return;
  const candidates = findCandidates({ ...part, managesDsaIt: true }, IS_ALIAS);
  judge(
    operation,
    limits,
    limit,
    candidates,
    () => `It looks for aliases first. ${describeIndexes(part, IS_ALIAS)}`,
  );
}

/** Refuses a search that has too many candidates. It returns them, unless there is no limit to count them for. */
export function checkUnchecked(
  operation: Operation,
  limits: Limits,
  part: ScanPart,
  { filter, pageSize }: { readonly filter: Filter; readonly pageSize?: number },
): Candidates | undefined {
  const limit = limitOn(limits, part);
  if (limit === undefined) return undefined;
  const { span } = limits['size.unchecked'];
  const text = `size.unchecked=${limit}`;
  const candidates = findCandidates(part, filter, limit);
  const countsScope =
    !pageSize &&
    part.database.definition?.type === 'mdb' &&
    hasBehaviour(operation.server.config.release, 'uncheckedCountsScope');
  if (countsScope && scopeSize(part) <= Math.min(limit, candidates.atMost)) {
    const reason = `The scope holds no more than ${limit} entries. ${describeIndexes(part, filter)}`;
    operation.trace?.add(span, { kind: 'limit', outcome: 'passed', text, reason });
  } else judge(operation, limits, limit, candidates, () => describeIndexes(part, filter));
  if (candidates.isCutShort)
    operation.trace?.note(
      span,
      text,
      `slapd stops reading the index for a >= or <= test at ${limit} entries. It misses the matches with higher values, and reports no error.`,
    );
  return candidates;
}
