// The line that makes a replayed request end otherwise.
import type { Answer } from '@/lib/simulator/answers';
import type { Question } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Place, TraceStep } from '@/lib/simulator/trace';
import { blameFor } from '../expectations/blame/blame';
import { differenceOf } from '../expectations/difference';
import { searchFactsOf } from '../expectations/search-facts';
import type { BeforeAndAfter } from '../impact/comparison';

function expectedOf(answer: Answer): Record<string, unknown> {
  if ('allowed' in answer) return { allowed: answer.allowed };
  if ('dn' in answer) return { dn: answer.dn };
  if (!('result' in answer)) return {};
  return { result: answer.result, ...('entries' in answer && searchFactsOf(answer.entries)) };
}

/** The first check or limit that passed on the very same entry before, or the reverse. */
function turnedStep(before: Answer, after: Answer): TraceStep | undefined {
  const earlier = new Map(before.trace?.map(({ text, outcome }) => [text, outcome]));
  return after.trace?.find(({ kind, text, outcome }) =>
    kind === 'limit'
      ? outcome === 'failed' && earlier.get(text) !== outcome
      : kind === 'check' && earlier.has(text) && earlier.get(text) !== outcome,
  );
}

/** The key tells what was checked, how it came out and by which words, but not on which entry or line. */
function checksIn({ trace = [] }: Answer): (Place & { key: string })[] {
  const wordsOf = (steps: readonly TraceStep[] = []): string =>
    steps
      .filter(({ outcome }) => outcome !== 'skipped')
      .map(({ text, steps: inner }) => `${text} ${wordsOf(inner)}`)
      .join();
  return trace
    .filter(({ kind }) => kind === 'check')
    .map(({ file, line, text, outcome, steps }) => ({
      file,
      line,
      key: `${text.split(' of ')[0]} ${outcome} ${wordsOf(steps)}`,
    }));
}

function decidingPlace(
  simulators: BeforeAndAfter<Simulator>,
  questions: BeforeAndAfter<Question>,
): Place | undefined {
  const before = simulators.before.answer(questions.before);
  const after = simulators.after.answer(questions.after);
  const turned = turnedStep(before, after);
  if (turned) return { file: turned.file, line: turned.line };
  if ('refusal' in after && after.refusal) return { file: after.refusal.file, line: after.refusal.line };
  const expected = expectedOf(before);
  const difference = differenceOf(expected, after, simulators.after.server.schema);
  const place = blameFor(simulators.after, questions.after, after, expected, difference);
  if (!place) return undefined;
  // An overlay may have taken the values away, and the line only denies what it did before.
  const earlier = new Set(checksIn(before).map(({ key }) => key));
  const here = checksIn(after).filter(({ file, line }) => file === place.file && line === place.line);
  return here.length > 0 && here.every(({ key }) => earlier.has(key)) ? undefined : place;
}

/** Made apart from the answers, so that it does not keep their entries in memory. */
export function blameLater(
  simulators: BeforeAndAfter<Simulator>,
  questions: BeforeAndAfter<Question>,
): () => Place | undefined {
  return () => decidingPlace(simulators, questions);
}
