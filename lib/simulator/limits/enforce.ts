// Applies the size limits to one search.
import type { LimitName } from '@/lib/config/grammars/core/limits';
import type { Span } from '@/lib/config/syntax/types';
import type { Operation } from '../operations/operation';
import { RESULT } from '../operations/result-codes';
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
