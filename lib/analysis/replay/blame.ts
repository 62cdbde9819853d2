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

export function decidingPlace(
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
  return blameFor(simulators.after, questions.after, after, expected, difference);
}
