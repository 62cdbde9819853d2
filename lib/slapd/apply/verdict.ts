// The message that ends a run. It says "in place" or "as before" only if slapd also behaves that way.
import { listed } from '@/lib/base/sentence';
import type { Behaviour, Plan, Step, StepFlag } from '@/lib/plan/types';
import { firstDifference, newFault } from './behaviour';
import type { Outcome } from './types';

export type Verdict = Pick<Outcome, 'message' | 'caveat'>;

function stepsWithFlag(steps: readonly (Step | undefined)[], flag: StepFlag): string | undefined {
  const numbers = steps.flatMap((step, index) => (step?.flags.includes(flag) ? String(index + 1) : []));
  return numbers.length > 0 ? `step${numbers.length > 1 ? 's' : ''} ${listed(numbers)}` : undefined;
}

function sentences(...parts: (string | false | undefined)[]): string | undefined {
  return parts.filter(Boolean).join(' ') || undefined;
}

/** Says how a server answers differently although its earlier values are restored, if it does. */
function describeChangedBehaviour(
  now: Behaviour,
  before: Behaviour,
  leftovers: readonly string[],
): string | undefined {
  const difference = firstDifference(now, before);
  const advice =
    leftovers.length > 0
      ? 'Restart slapd. If that does not cure it, remove offline what stays.'
      : 'Unless the entries have changed meanwhile, a restart of slapd cures that.';
  return difference && `slapd does not answer as before: ${difference}. ${advice}`;
}

export function verdictOnApply(plan: Plan, now: Behaviour): Verdict {
  const { steps, leftovers, earlierBehaviour: earlier } = plan;
  const pending = stepsWithFlag(steps, 'restart');
  const changed =
    earlier && earlier.identity === now.identity && describeChangedBehaviour(now, earlier, leftovers);
  const fault = newFault(now);
  const caveat = sentences(
    pending && `Only a restart of slapd brings ${pending} fully into force.`,
    changed || (fault && `slapd has a fault that it had before too: ${fault}. A restart may cure that.`),
  );
  const harmful = stepsWithFlag(steps, 'harmful');
  const reminder = harmful ? ` Mind the plan’s warning about ${harmful}: that was not checked.` : '';
  const message = caveat
    ? `The change is stored, and reads back as planned. ${caveat}`
    : 'The change is in place: it reads back as planned, and the console’s fresh connections bind and read.';
  return { caveat, message: message + reminder };
}

/** `undone` has each step that was written and undone, at its position in the plan. */
export function verdictOnUndo(
  undone: readonly (Step | undefined)[],
  now: Behaviour,
  before: Behaviour,
  leftovers: readonly string[],
): Verdict {
  const lasting = stepsWithFlag(undone, 'restart-to-undo');
  const caveat = sentences(
    lasting && `slapd goes on acting on ${lasting} until it is restarted.`,
    describeChangedBehaviour(now, before, leftovers),
  );
  const exception = leftovers.length > 0 ? ', but for what it cannot remove while it runs' : '';
  return caveat
    ? { caveat, message: `cn=config has its earlier values again${exception}. ${caveat}` }
    : { message: `The server is as before${exception}.` };
}
