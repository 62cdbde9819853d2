// Finds the line that made an answer differ from its expectation. No line is better than an unrelated one.
import { parseAuthzRule } from '@/lib/ldap/authz-rule';
import type { Answer } from '@/lib/simulator/answers';
import { RESULT, resultName } from '@/lib/simulator/operations/result-codes';
import { type FullQuestion, type Question, parseQuestion } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Place, TraceStep } from '@/lib/simulator/trace';
import type { Difference } from '../difference';
import { SearchChecks } from './search-checks';
import { blameFoundEntries } from './search-blame';

type Expected = Readonly<Record<string, unknown>>;

/** The results that an access rule causes. */
const DENIALS: readonly unknown[] = [
  RESULT.noSuchObject,
  RESULT.invalidCredentials,
  RESULT.insufficientAccessRights,
];

function decidingStep(steps: readonly TraceStep[]): TraceStep | undefined {
  const step = steps.findLast(({ outcome }) => outcome !== 'skipped');
  return (step?.kind === 'rule' && decidingStep(step.steps ?? [])) || step;
}

function firstUnknown(steps: readonly TraceStep[]): TraceStep | undefined {
  const step = steps.find(({ outcome }) => outcome === 'unknown');
  return step && ((step.steps && firstUnknown(step.steps)) || step);
}

/** A step that no line causes points at the file's first line or at its database's. */
function hasOwnLine({ server }: Simulator, { file, line }: Place): boolean {
  return [server.firstLine, ...server.databases.map(({ span }) => span)]
    .map((span) => server.config.locate(span))
    .every((place) => place.file !== file || place.line !== line);
}

function blameResult(
  simulator: Simulator,
  kind: string,
  result: number,
  steps: readonly TraceStep[],
  expected: unknown,
): Place | undefined {
  const checks = steps.filter((step) => step.kind === 'check');
  if (DENIALS.includes(result)) {
    // A search ends at its base, whatever it was denied on the way.
    const denied = checks.filter(({ outcome }) => outcome === 'failed');
    if (denied.length > 0) return denied.at(kind === 'search' ? -1 : 0);
  }
  const last = steps.at(-1);
  if (last?.kind === 'condition' && last.outcome === 'failed' && hasOwnLine(simulator, last)) return last;
  const wasDenied =
    DENIALS.includes(expected) || DENIALS.some((code) => resultName(Number(code)) === expected);
  if (!wasDenied) return undefined;
  // Of the lines that let it through, the earliest is the most specific.
  const granting = kind === 'search' ? checks.slice(0, 1) : checks;
  return granting.toSorted((a, b) => a.line - b.line)[0];
}

function blameMapping(
  simulator: Simulator,
  question: FullQuestion,
  steps: readonly TraceStep[],
  expected: unknown,
): Place | undefined {
  const mapping = steps.findLast(
    ({ kind, outcome, output }) => kind === 'mapping' && outcome === 'matched' && output !== undefined,
  );
  const target = parseAuthzRule(mapping?.output ?? '', simulator.server.schema);
  if (!target.ok || target.value.kind !== 'search' || !target.value.filter) return mapping;
  const { base, scope, filter } = target.value;
  const as = 'as' in question ? question.as : '';
  const checks = new SearchChecks(simulator, {
    as,
    connection: question.connection,
    base: base.normal,
    scope,
    filter,
  });
  const wanted = checks.matching().find(({ normalDn }) => normalDn === expected);
  return (wanted && checks.toAuthenticate(wanted).find(({ isAllowed }) => !isAllowed)) ?? mapping;
}

function blamedStep(
  simulator: Simulator,
  question: FullQuestion,
  answer: Answer,
  expect: Expected,
  difference?: Difference,
): Place | undefined {
  const steps = answer.trace ?? [];
  if ('undetermined' in answer) return firstUnknown(steps);
  if (question.kind === 'access' || !difference) return decidingStep(steps);
  if ('sources' in answer) {
    const source = Object.entries(answer.sources).find(([name]) => name === difference.path)?.[1];
    return source?.source === 'default' ? undefined : source;
  }
  if (difference.path === 'dn') return blameMapping(simulator, question, steps, expect.dn);
  if (!('result' in answer)) {
    const denied = steps.find(
      ({ outcome, text }) => outcome === 'failed' && text.startsWith('auth on authz'),
    );
    return denied ?? steps.slice(-1).find((step) => hasOwnLine(simulator, step));
  }
  const isAboutResult = difference.path.startsWith('result');
  const wasCutOff = expect.result === RESULT.sizeLimitExceeded && answer.result === RESULT.success;
  if (
    question.kind === 'search' &&
    'entries' in answer &&
    (wasCutOff || (!isAboutResult && !isRefusal(answer.result)))
  )
    return blameFoundEntries(simulator, question, answer, expect, difference);
  return blameResult(simulator, question.kind, answer.result, steps, difference.expected);
}

function isRefusal(result: number): boolean {
  return result !== RESULT.success && result !== RESULT.sizeLimitExceeded;
}

/** `answer` must have its trace. */
export function blameFor(
  simulator: Simulator,
  question: Question,
  answer: Answer,
  expect: Expected = {},
  difference?: Difference,
): Place | undefined {
  const place = blamedStep(simulator, parseQuestion(question), answer, expect, difference);
  return place && { file: place.file, line: place.line };
}
