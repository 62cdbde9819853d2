import type { Question } from '@/lib/simulator/questions';
import { type Comparison, SIDES } from '../comparison';
import type { ImpactFinding } from '../types';

/** The line of the step that decided each side of an example. */
function decidingLines(example: ImpactFinding['example']): ImpactFinding['lines'] {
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
  fields: Pick<ImpactFinding, 'kind' | 'direction' | 'risk' | 'sentence' | 'identities'> &
    Partial<ImpactFinding>,
): ImpactFinding {
  const example = comparison.example(question);
  return { entries: [], attributes: [], levels: [], lines: decidingLines(example), example, ...fields };
}
