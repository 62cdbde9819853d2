// Whether a replay says anything about the client that is tightened. "No difference" proves nothing for a request
// that cannot be run, or that gets nothing before the change either.
import { valueAt } from '@/lib/base/memo';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { describeShape, isError } from '@/lib/traffic/describe';
import type { RequestShape, Sample } from '@/lib/traffic/digest-schema';
import type { Outcome } from '../replay/types';
import type { Verdict } from '../replay/verdict';

interface Tally {
  /** Requests that got something in the log, and those of them that get nothing from the simulator. */
  served: number;
  unserved: number;
  undetermined: number;
  reason: string;
}

function getsSomething({ result, entries }: Partial<Outcome>): boolean {
  return result !== undefined && entries !== 0 && (!isError(result) || result === RESULT.sizeLimitExceeded);
}

export class OwnRequests {
  private readonly tallies = new Map<RequestShape, Tally>();

  add(sample: Sample, { before, difference }: Verdict, shape: RequestShape): void {
    if (shape.kind === 'bind' || shape.kind === 'extended') return;
    const tally = valueAt(this.tallies, shape, () => ({
      served: 0,
      unserved: 0,
      undetermined: 0,
      reason: '',
    }));
    if (getsSomething(sample)) tally.served += sample.count;
    if (getsSomething(sample) && before && !getsSomething(before)) tally.unserved += sample.count;
    if (difference?.effect !== 'undetermined') return;
    tally.undetermined += sample.count;
    tally.reason = difference.words;
  }

  /** A few entries that have gone since are no reason to doubt the rules. */
  get faults(): string[] {
    return [...this.tallies].flatMap(([shape, { served, unserved, undetermined, reason }]) => {
      if (unserved * 2 > served)
        return `Its ${describeShape(shape, unserved)} succeeded in the log, but not with the present rules on this dataset. Tightening only takes away: mend the rules or the dataset first.`;
      return undetermined > 0 && shape.kind === 'search'
        ? `Its ${describeShape(shape, undetermined)} cannot be replayed. ${reason}`
        : [];
    });
  }

  /** The rules keep the access that these need, but their values could not be tried. */
  get doubts(): string[] {
    return [...this.tallies].flatMap(([shape, { undetermined, reason }]) =>
      undetermined > 0 && shape.kind !== 'search'
        ? `Its ${describeShape(shape, undetermined)} could not be checked. ${reason}`
        : [],
    );
  }
}
