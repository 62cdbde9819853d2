// How one logged request fares before and after a change.
import { describeResultCode, RESULT } from '@/lib/simulator/operations/result-codes';
import type { Answer } from '@/lib/simulator/answers';
import { BadQuestion, type Question } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Place } from '@/lib/simulator/trace';
import { isError } from '@/lib/traffic/describe';
import type { Outcome, ReplayEffect } from './types';

export interface Difference {
  readonly effect: ReplayEffect;
  /** Completes "these searches …". For an undetermined request, it is the reason, as a sentence. */
  readonly words: string;
  readonly question?: Question;
  /** Finds the line that decides, which takes a second, traced answer. */
  readonly blame?: () => Place | undefined;
}

export interface Verdict {
  readonly before?: Outcome;
  readonly after?: Outcome;
  /** Missing where the answer stays the same. */
  readonly difference?: Difference;
  /** Whether the old side gives the logged result. Missing where that cannot be compared. */
  readonly fits?: boolean;
  /** A search as it was put to the old side, with what was inferred. */
  readonly asked?: Question;
  /** What the logged result showed of the client. */
  readonly inferred?: 'paging' | 'size-limit';
}

export function undetermined(reason: string, verdict: Verdict = {}, question?: Question): Verdict {
  return { ...verdict, after: undefined, difference: { effect: 'undetermined', words: reason, question } };
}

export function resultInWords(result: number): string {
  return `${result} (${describeResultCode(result).replace(/^./, (first) => first.toLowerCase())})`;
}

/** For two results that differ. */
export function resultDifference(before: number, after: number): Pick<Difference, 'effect' | 'words'> {
  const answers = `would end with ${resultInWords(after)} in place of ${resultInWords(before)}`;
  if (isError(before))
    return isError(after)
      ? { effect: 'other-result', words: answers }
      : { effect: 'more', words: `would no longer fail with ${resultInWords(before)}` };
  if (isError(after)) return { effect: 'refused', words: `would fail with ${resultInWords(after)}` };
  return { effect: after === RESULT.compareTrue ? 'more' : 'fewer-values', words: answers };
}

/** A log can hold what the simulator takes for a slip in the question, such as an attribute that no schema has. */
export function answerOf<Q extends Question>(simulator: Simulator, question: Q): Answer<Q['kind']> {
  try {
    return simulator.answer(question, { trace: false });
  } catch (error) {
    if (!(error instanceof BadQuestion)) throw error;
    // The message may quote a logged value.
    return { undetermined: `Its ${error.field || 'text'} cannot be read with this schema.` };
  }
}

/**
 * Joins the verdicts for each case that the log leaves open. Cases that contradict the logged result drop out, and
 * the rest must agree.
 */
export function agreedVerdict(verdicts: readonly Verdict[], reason: string): Verdict {
  const fitting = verdicts.filter(({ fits }) => fits);
  const [first = {}, ...others] = fitting.length > 0 ? fitting : verdicts;
  const agrees = others.every(({ difference }) => difference?.words === first.difference?.words);
  return agrees ? first : undetermined(reason, first);
}
