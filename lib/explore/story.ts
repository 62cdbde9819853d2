// Questions that follow others, whose changes to the entries are kept.
import { pinName } from '@/lib/analysis/expectations/pin-name';
import { parseQuestion, type Question } from '@/lib/simulator/questions';
import { createSimulator, type Simulator } from '@/lib/simulator/simulator';
import { ask, toShownAnswer, type ShownAnswer } from './ask';

export interface Story {
  readonly kept?: readonly Question[];
}

function keepingChanges({ server: { config, dataset } }: Simulator): Simulator {
  return createSimulator(config, dataset, { keepsChanges: true });
}

/** Plays the kept questions again each time, so that the story follows the draft. */
export function afterChanges(simulator: Simulator, { kept = [] }: Story): Simulator {
  if (kept.length === 0) return simulator;
  const keeping = keepingChanges(simulator);
  for (const question of kept) keeping.answer(question, { trace: false });
  return keeping;
}

/** How each kept question ends, in a sentence. */
export function keptSteps(simulator: Simulator, kept: readonly Question[]): string[] {
  const keeping = keepingChanges(simulator);
  return kept.map((each) => pinName(parseQuestion(each), keeping.answer(each, { trace: false })));
}

export function askAfter(
  simulator: Simulator,
  { question, kept }: Story & { question: Question },
): ShownAnswer {
  if (!kept?.length) return ask(simulator, question);
  const keeping = afterChanges(simulator, { kept });
  // It gets no pin, since an expectation is checked on the dataset as it is.
  return toShownAnswer(keeping, question, keeping.answer(question));
}
