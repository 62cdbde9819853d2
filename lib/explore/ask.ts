import { pinFor, type Pinnable } from '@/lib/analysis/expectations/pin';
import { unknownAttributesNote } from '@/lib/ldap/filter/unknown-attributes';
import { maskTypedSecrets } from '@/lib/ldap/ldif/typed-secrets';
import type { Answer, Verdicts } from '@/lib/simulator/answers';
import type { Question } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { checkCommand, commandNotes, type CommandNote } from './commands';

/** An answer of any kind, flattened for a screen. */
export type ShownAnswer = Pick<Answer, 'summary' | 'assumptions' | 'hints' | 'trace'> &
  Pinnable &
  Partial<
    Verdicts['access'] & Verdicts['search'] & Verdicts['change'] & Verdicts['limits'] & Verdicts['proxy']
  > & {
    readonly undetermined?: string;
    /** How many entries a search returns. `entries` holds only the first of them. */
    readonly entryCount?: number;
    /** A shell command that checks the answer against a real server. */
    readonly command: string;
    readonly commandNotes: readonly CommandNote[];
  };

const ENTRIES_SHOWN = 50;

export function toShownAnswer(simulator: Simulator, question: Question, answer: Answer): ShownAnswer {
  const { config } = simulator.server;
  const command = { command: checkCommand(question, config), commandNotes: commandNotes(question, config) };
  // No screen shows a password or its hash.
  if ('effects' in answer && answer.effects)
    return { ...answer, ...command, effects: maskTypedSecrets(answer.effects) };
  if (!('entries' in answer)) return { ...answer, ...command };
  const filter = question.kind === 'search' ? question.filter : undefined;
  const misspelling = filter && unknownAttributesNote(filter, simulator.server.schema);
  return {
    ...answer,
    ...(misspelling && { summary: `${answer.summary} ${misspelling}` }),
    ...command,
    entries: answer.entries.slice(0, ENTRIES_SHOWN),
    entryCount: answer.entries.length,
  };
}

export function ask(simulator: Simulator, question: Question): ShownAnswer {
  const answer = simulator.answer(question);
  return { ...toShownAnswer(simulator, question, answer), ...pinFor(simulator, question, answer) };
}
