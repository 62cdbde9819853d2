'use client';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { ShownAnswer } from '@/lib/explore/ask';
import type { CommandNote } from '@/lib/explore/commands';
import type { Question } from '@/lib/simulator/questions';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { TraceView } from '@/components/shared/simulation/TraceView';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { TONES, type Tone } from '@/components/ui/Badge';
import { CopyButton } from '@/components/ui/CopyButton';
import { Panel } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';
import { Hints } from './Hints';
import { PinButton } from './PinButton';

const COMPARE_RESULTS = [5, 6];
const LIMIT_RESULTS = [3, 4, 11];

function headline({ undetermined, allowed, obstacles, result, resultName }: ShownAnswer): {
  label?: string;
  tone: Tone;
} {
  if (undetermined !== undefined) return { label: 'Undetermined', tone: 'warn' };
  if (obstacles) return { label: 'Allowed, but blocked elsewhere', tone: 'warn' };
  if (allowed !== undefined)
    return allowed ? { label: 'Allowed', tone: 'ok' } : { label: 'Denied', tone: 'danger' };
  if (result === undefined) return { tone: 'accent' };
  const tone =
    result === 0 || COMPARE_RESULTS.includes(result)
      ? 'ok'
      : LIMIT_RESULTS.includes(result)
        ? 'warn'
        : 'danger';
  return { label: `Result ${result}: ${resultName}`, tone };
}

interface AnswerProps {
  /** As it stands now, which the answer may lag behind. */
  question: Question;
  answer: ShownAnswer;
}

/** The answer in a sentence, with what had to be assumed. */
export function VerdictBanner({ question, answer }: AnswerProps): ReactNode {
  const heading = headline(answer);
  const { run } = useSimulation();
  // Where a changed question could be pinned, the button stays and says how.
  const offersPin = answer.pin ?? (question.kind !== 'password' && answer.whyNoPin);
  const makePin = async (): Promise<ShownAnswer['pin']> => {
    const { pin, whyNoPin } = await run('ask', question);
    if (whyNoPin) throw new Error(whyNoPin);
    return pin;
  };
  return (
    <div className={clsx('flex items-start gap-3 rounded-lg px-4 py-3', TONES[heading.tone])}>
      <div role="status" aria-label="Verdict" className="min-w-0 flex-1">
        {heading.label && <p className="mb-0.5 text-base font-semibold">{heading.label}</p>}
        <p className="wrap-anywhere text-ink">
          <Prose text={answer.summary ?? ''} />
        </p>
        {answer.refusal && (
          <p className="mt-1 text-xs text-muted">
            Refused by the {answer.refusal.overlay} overlay, <LineLink place={answer.refusal} />
          </p>
        )}
        {answer.obstacles?.map((obstacle) => (
          <p key={obstacle} className="mt-1 font-medium wrap-anywhere text-ink">
            <Prose text={obstacle} />
          </p>
        ))}
        {answer.assumptions?.map((assumption) => (
          <p key={assumption} className="mt-1 text-xs wrap-anywhere text-muted">
            <span className="font-medium">Assumed:</span> {assumption}
          </p>
        ))}
      </div>
      {offersPin && <PinButton make={makePin} />}
    </div>
  );
}

function TracePanel({ answer: { trace = [] } }: { answer: ShownAnswer }): ReactNode {
  return (
    trace.length > 0 && (
      <Panel title="Path" description="What slapd tries, in order" flush>
        <TraceView steps={trace} />
      </Panel>
    )
  );
}

export function CheckCommand({
  command,
  notes = [],
}: {
  command: string;
  notes?: readonly CommandNote[];
}): ReactNode {
  return (
    <div
      role="group"
      aria-label="Check it on a server"
      className="flex items-start gap-3 rounded-lg border bg-surface py-1.5 pr-1.5 pl-3"
    >
      <span className="shrink-0 text-xs leading-7 font-medium text-muted">Check it</span>
      <div className="flex min-w-0 flex-1 flex-col gap-1 py-1.5 text-xs">
        <code className="wrap-anywhere whitespace-pre-wrap select-all">{command}</code>
        {notes.map(({ text, isWarning }) => (
          <p key={text} className={isWarning ? 'font-medium text-warn' : 'text-muted'}>
            {text}
          </p>
        ))}
      </div>
      <CopyButton label="Copy the command" text={command} />
    </div>
  );
}

/** A verdict, then `children`, the path and the command that checks it. */
export function AnswerView({
  question,
  answer,
  children,
}: AnswerProps & { children?: ReactNode }): ReactNode {
  return (
    <div className="flex min-w-0 flex-col gap-3">
      <VerdictBanner question={question} answer={answer} />
      <Hints hints={answer.hints} />
      {children}
      <TracePanel answer={answer} />
      <CheckCommand command={answer.command} notes={answer.commandNotes} />
    </div>
  );
}
