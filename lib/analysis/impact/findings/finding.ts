import type { Question } from '@/lib/simulator/questions';
import { type Comparison, SIDES } from '../comparison';
import type { Finding } from '../types';

/** The line of the step that decided each side of an example. */
function decidingLines(example: Finding['example']): Finding['lines'] {
  return SIDES.flatMap((side) => {
    const steps = example[side].trace ?? [];
    const step =
      steps.find(
        ({ kind, outcome }) => outcome === 'failed' || (kind === 'mapping' && outcome === 'matched'),
      ) ?? steps.at(-1);
    return step ? { side, file: step.file, line: step.line, text: step.text } : [];
  });
}

/** A finding that is not about single entries and attributes. */
export function findingFrom(
  comparison: Comparison,
  question: Question,
  fields: Pick<Finding, 'kind' | 'direction' | 'risk' | 'sentence' | 'identities'> & Partial<Finding>,
): Finding {
  const example = comparison.example(question);
  return { entries: [], attributes: [], levels: [], lines: decidingLines(example), example, ...fields };
}
