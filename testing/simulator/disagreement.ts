import type { Question } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import type { TraceStep } from '@/lib/simulator/trace';
import { type Verdict, comparable } from './live';

export function outline(steps: readonly TraceStep[] = [], indent = '  '): string[] {
  return steps
    .filter(({ kind, outcome }) => kind !== 'rule' || outcome !== 'skipped')
    .flatMap((step) => [
      `${indent}${step.line} ${step.outcome}: ${step.text}`,
      ...outline(step.steps, `${indent}  `),
    ]);
}

/** Throws, with all that is needed to understand the case, unless the simulator answers as slapd did. */
export function expectAgreement(simulator: Simulator, question: Question, slapd: Verdict): void {
  const traced = simulator.answer(question);
  const theirs = comparable(slapd);
  const ours = [comparable(traced), comparable(simulator.answer(question, { trace: false }))].find(
    (text) => text !== theirs,
  );
  if (ours === undefined) return;
  const only = (text: string, other: string): string[] =>
    text.split('\n').filter((line) => !other.split('\n').includes(line));
  const report = [
    JSON.stringify(question),
    'Only slapd:',
    ...only(theirs, ours),
    'Only we:',
    ...only(ours, theirs),
    traced.summary,
  ];
  throw new Error(
    [
      ...report,
      ...outline(traced.trace),
      simulator.server.config.files[0]?.text.replace(/^(include|module|directory|dbnosync).*\n/gm, ''),
    ].join('\n'),
  );
}
