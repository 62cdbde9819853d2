// Replays a search. The log shows neither paging nor the client's size limit, but its results can.
import { memoize } from '@/lib/base/memo';
import type { Answer, Verdicts } from '@/lib/simulator/answers';
import type { SizeRequest } from '@/lib/simulator/limits/enforce';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Question } from '@/lib/simulator/questions';
import type { RequestShape, Sample } from '@/lib/traffic/digest-schema';
import { type BeforeAndAfter, onBothSides } from '../impact/comparison';
import { blameLater } from './blame';
import { type Asker, searchQuestion } from './questions';
import { searchDifference } from './search-difference';
import type { Sides } from './sides';
import type { Outcome } from './types';
import { type Verdict, answerOf, undetermined } from './verdict';

type Found = Verdicts['search'];

/** Stands for a client's limit of which the log shows only that it is above the server's soft one. */
const HIGH_LIMIT = 2 ** 31 - 1;

const WHAT_IS_LACKING = {
  filter: 'The log cut its filter short.',
  attributes: 'The log cut its list of attributes short.',
  secret: 'Its filter tests a password, which was dropped on reading.',
};

const outcomeOf = ({ result, entries }: Found): Outcome => ({ result, entries: entries.length });

function isWhole(found: Found, { result, entries = found.entries.length }: Sample): boolean {
  return found.result === result && found.entries.length === entries;
}

function isPage(found: Found, { result, entries = 0 }: Sample, pageSize: number): boolean {
  const total = found.entries.length;
  if (result === RESULT.success && entries === pageSize && total >= pageSize) return true;
  return result === found.result && entries === (total % pageSize || Math.min(entries, pageSize, total));
}

/** The searches of one client for the very same thing, which differ only in their logged results. */
export class SearchReplay {
  private readonly before = memoize((size: string) => this.answer('before', JSON.parse(size) as SizeRequest));
  private readonly verdicts = memoize((size: string) => this.compare(size));

  constructor(
    private readonly sides: Sides,
    private readonly shape: RequestShape,
    private readonly samples: readonly [Sample, ...Sample[]],
    private readonly askers: BeforeAndAfter<Asker>,
  ) {}

  verdictOn(sample: Sample): Verdict {
    const { lacks } = sample;
    if (lacks === 'filter') return undetermined(WHAT_IS_LACKING.filter);
    const { size, fits } = this.sizeShownBy(sample);
    const verdict = this.verdicts(JSON.stringify(size));
    // What was asked lies within the stand-in, so it stays the same if that does.
    if (lacks) return verdict.difference ? undetermined(WHAT_IS_LACKING[lacks]) : {};
    const inferred = size.pageSize ? 'paging' : size.sizeLimit ? 'size-limit' : undefined;
    return {
      ...verdict,
      fits,
      asked: this.question('before', size),
      inferred: sample.pageSize ? undefined : inferred,
    };
  }

  private question(side: keyof BeforeAndAfter<Asker>, size: SizeRequest): Question<'search'> {
    const [sample] = this.samples;
    const asked = searchQuestion({ shape: this.shape, sample }, this.askers[side]);
    return { ...asked, ...size, ...(sample.lacks === 'attributes' && { attributes: ['*', '+'] }) };
  }

  private answer(side: keyof BeforeAndAfter<Asker>, size: SizeRequest): Answer<'search'> {
    return answerOf(this.sides.simulators[side], this.question(side, size));
  }

  private found(size: SizeRequest): Found | undefined {
    const answer = this.before(JSON.stringify(size));
    return 'undetermined' in answer ? undefined : answer;
  }

  /** A search that is only repeated, while the dataset has grown, must not pass for a paged one. */
  private pageSize(): number | undefined {
    const { samples } = this;
    const size = samples.reduce((most, { afterPageOf = 0 }) => Math.max(most, afterPageOf), 0);
    const total = size > 0 ? (this.found({ pageSize: size })?.entries.length ?? 0) : 0;
    if (total <= size) return undefined;
    const hasLastPage = samples.some(
      ({ afterPageOf, entries = 0, result }) => afterPageOf && (entries < size || result !== RESULT.success),
    );
    const received = samples.reduce((sum, { entries = 0, count }) => sum + entries * count, 0);
    return hasLastPage || received % total === 0 ? size : undefined;
  }

  private sizeShownBy(sample: Sample): { size: SizeRequest; fits?: boolean } {
    const { result, entries = 0, afterPageOf } = sample;
    const plain = sample.lacks || result === undefined ? undefined : this.found({});
    if (!plain) return { size: {} };
    if (sample.pageSize) return { size: {}, fits: isPage(plain, sample, sample.pageSize) };
    const pageSize = this.pageSize();
    const paged = pageSize && this.found({ pageSize });
    if (paged && isPage(paged, sample, pageSize)) return { size: { pageSize }, fits: true };
    if (isWhole(plain, sample)) return { size: {}, fits: true };
    if (paged && afterPageOf) return { size: { pageSize }, fits: false };
    const isOverSoftLimit = plain.result === RESULT.sizeLimitExceeded && entries > plain.entries.length;
    const sizeLimit = result === RESULT.sizeLimitExceeded ? entries : isOverSoftLimit && HIGH_LIMIT;
    const limited = sizeLimit && this.found({ sizeLimit });
    return limited && isWhole(limited, sample)
      ? { size: { sizeLimit }, fits: true }
      : { size: {}, fits: false };
  }

  private compare(key: string): Verdict {
    const size = JSON.parse(key) as SizeRequest;
    const { sides } = this;
    const before = this.before(key);
    const known = 'undetermined' in before ? {} : { before: outcomeOf(before) };
    if (sides.isSame) return { ...known, after: known.before };
    const after = this.answer('after', size);
    const question = this.question('after', size);
    if ('undetermined' in before) return undetermined(before.undetermined, known, question);
    if ('undetermined' in after) return undetermined(after.undetermined, known, question);
    const difference = searchDifference(before, after);
    const questions = onBothSides((side) => this.question(side, size));
    return {
      ...known,
      after: outcomeOf(after),
      difference: difference && { ...difference, question, blame: blameLater(sides.simulators, questions) },
    };
  }
}
