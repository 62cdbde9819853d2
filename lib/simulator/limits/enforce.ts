// Applies the size limits to one search.
import { listed } from '@/lib/base/sentence';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { LimitName } from '@/lib/config/grammars/core/limits';
import type { Span } from '@/lib/config/syntax/types';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { Operation } from '../operations/operation';
import { RESULT } from '../operations/result-codes';
import { countCandidates, unindexedItems } from '../operations/search/candidates';
import type { ScanPart } from '../operations/search/scan';
import { scopeSize } from '../operations/search/storage-order';
import { Unknown } from '../truth';
import type { Limits } from './resolve';

export interface SizeRequest {
  /** The client's own limit. 0 is none. */
  readonly sizeLimit?: number;
  readonly pageSize?: number;
}

export interface EffectiveSizeLimit {
  readonly size: number;
  readonly name: string;
  readonly span: Span;
}

/** The most entries that the search returns over all its pages. Ends the operation if it is refused outright. */
export function effectiveSizeLimit(
  operation: Operation,
  limits: Limits,
  { sizeLimit, pageSize }: SizeRequest,
): EffectiveSizeLimit {
  const refuse = (name: LimitName, reason: string): never =>
    operation.refuse(RESULT.adminLimitExceeded, limits[name].span, name, reason);
  if (limits['size.unchecked'].value === 'disabled')
    refuse('size.unchecked', 'Searching is disabled for this requester.');
  const name = pageSize ? 'size.prtotal' : sizeLimit ? 'size.hard' : 'size.soft';
  const { value, span } = limits[name];
  if (value === 'disabled') refuse(name, 'Paging is disabled for this requester.');
  const size = typeof value === 'number' ? value : Infinity;
  const largestPage = limits['size.pr'].value;
  if (pageSize && typeof largestPage === 'number') {
    if (pageSize > largestPage) refuse('size.pr', `A page may hold at most ${largestPage} entries.`);
    if (sizeLimit && size < Infinity && Math.min(sizeLimit, size) > largestPage + 1) {
      refuse(
        'size.pr',
        `With size.pr set, slapd refuses a paged search whose own limit is above ${largestPage + 1}.`,
      );
    }
  }
  return sizeLimit && sizeLimit < size
    ? { size: sizeLimit, name: "the client's own limit", span }
    : { size, name, span };
}

/**
 * Refuses a search that surely has too many candidates. If that depends on the indexes' contents, the answer
 * is undetermined.
 */
export function checkUnchecked(
  operation: Operation,
  limits: Limits,
  part: ScanPart,
  request: SizeRequest & { filter: Filter },
): void {
  const { value: limit, span } = limits['size.unchecked'];
  if (typeof limit !== 'number' || part.scope === 'base') return;
  const unindexed = unindexedItems(part.database, request.filter);
  const indexes =
    unindexed.length === 0
      ? 'Every attribute of the filter has an index.'
      : `No index serves ${listed(unindexed)}.`;
  const { atLeast, atMost } = countCandidates(part.database, request.filter);
  const text = `size.unchecked=${limit}`;
  const countsScope =
    !request.pageSize && hasBehaviour(operation.server.config.release, 'uncheckedCountsScope');
  if (atMost <= limit || (countsScope && scopeSize(part) <= limit)) {
    operation.trace?.add(span, {
      kind: 'limit',
      outcome: 'passed',
      text,
      reason: `slapd examines no more than ${limit} entries. ${indexes}`,
    });
    return;
  }
  if (atLeast > limit)
    operation.refuse(
      RESULT.adminLimitExceeded,
      span,
      text,
      `slapd would have to examine more than ${limit} entries. ${indexes}`,
    );
  const reason = `Whether slapd examines more than ${limit} entries depends on what its indexes hold. ${indexes}`;
  operation.trace?.add(span, { kind: 'limit', outcome: 'unknown', text, reason });
  operation.requireKnown(new Unknown(reason));
}
