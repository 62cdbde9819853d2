// A question that follows others, whose changes to the entries are kept.
import { pinName } from '@/lib/analysis/expectations/pin-name';
import { parseQuestion, type Question } from '@/lib/simulator/questions';
import { createSimulator, type Simulator } from '@/lib/simulator/simulator';
import { ask, toShownAnswer, type ShownAnswer } from './ask';

interface Story {
  readonly kept: readonly Question[];
  readonly question: Question;
}

export interface StoryAnswer {
  /** How each kept question ended, in a sentence. */
  readonly steps: readonly string[];
  readonly answer: ShownAnswer;
}

/** Plays the kept questions again each time, so that the story follows the draft. */
export function askAfter(simulator: Simulator, { kept, question }: Story): StoryAnswer {
  if (kept.length === 0) return { steps: [], answer: ask(simulator, question) };
  const { config, dataset } = simulator.server;
  const keeping = createSimulator(config, dataset, { keepsChanges: true });
  const steps = kept.map((each) => pinName(parseQuestion(each), keeping.answer(each, { trace: false })));
  // It gets no pin, since an expectation is checked on the dataset as it is.
  return { steps, answer: toShownAnswer(keeping, question, keeping.answer(question)) };
}
