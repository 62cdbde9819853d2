'use client';
import { clsx } from 'clsx';
import { ArrowRight, Check, CircleHelp, Info, Minus, X, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { StepOutcome, TraceStep } from '@/lib/simulator/trace';
import { Button } from '@/components/ui/Button';
import { Disclosure, DisclosureButton } from '@/components/ui/layout/Disclosure';
import { Prose } from '@/components/ui/text/Prose';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';
import { AccessBadge } from './AccessBadge';
import { LineLink } from './LineLink';

const MARKS: Record<StepOutcome, { icon: LucideIcon; className: string }> = {
  matched: { icon: ArrowRight, className: 'text-accent' },
  skipped: { icon: Minus, className: 'text-faint' },
  passed: { icon: Check, className: 'text-ok' },
  failed: { icon: X, className: 'text-danger' },
  unknown: { icon: CircleHelp, className: 'text-warn' },
  info: { icon: Info, className: 'text-faint' },
};
const TOGGLE = 'shrink-0 rounded text-xs leading-5 text-muted hover:text-ink';
const FOLDED_FROM = 3;
const STEPS_AT_FIRST = 80;

export function OutcomeMark({ outcome }: { outcome: StepOutcome }): ReactNode {
  const { icon: Icon, className } = MARKS[outcome];
  return <Icon role="img" aria-label={outcome} className={clsx('mt-0.75 size-3.5 shrink-0', className)} />;
}

function StepItem({ step, isDecisive }: { step: TraceStep; isDecisive: boolean }): ReactNode {
  const { kind, outcome, text, reason, access, steps = [] } = step;
  const [isToggled, setToggled] = useState(false);
  // An operation makes many checks: only the one that stops it opens by itself.
  const isOpen = (kind !== 'check' || isDecisive) !== isToggled;
  const isCode = kind !== 'note' && kind !== 'check' && kind !== 'condition';
  return (
    <li>
      <div
        className={clsx(
          'flex items-start gap-2 rounded px-2 py-1',
          isDecisive && outcome === 'failed' && 'bg-danger-soft',
          access && 'bg-canvas',
        )}
      >
        <OutcomeMark outcome={outcome} />
        <div className="flex min-w-0 flex-1 flex-wrap items-baseline gap-x-3 wrap-anywhere">
          <div
            className={clsx(
              isCode ? 'font-mono text-xs leading-5' : 'font-medium',
              outcome === 'skipped' && 'text-muted',
            )}
          >
            <WrappedDnText text={text} />
          </div>
          <div className="text-xs leading-5 text-muted">
            <Prose text={reason} />
          </div>
        </div>
        {kind === 'check' && steps.length > 0 && (
          <DisclosureButton isOpen={isOpen} onToggle={() => setToggled(!isToggled)} className={TOGGLE}>
            Rules
          </DisclosureButton>
        )}
        {access && <AccessBadge access={access} />}
        <span className="flex min-w-13 justify-end">
          <LineLink place={step} />
        </span>
      </div>
      {isOpen && steps.length > 0 && <StepList steps={steps} className="ml-3.5 border-l pl-2" />}
    </li>
  );
}

function SkippedRules({ steps }: { steps: readonly TraceStep[] }): ReactNode {
  return (
    <li>
      <Disclosure summary={`${steps.length} rules do not apply`} className={clsx(TOGGLE, 'px-2 py-1')}>
        <ol className="ml-3.5 border-l pl-2">
          {steps.map((step, index) => (
            <StepItem key={index} step={step} isDecisive={false} />
          ))}
        </ol>
      </Disclosure>
    </li>
  );
}

/** Each step alone, except that neighbouring rules which do not apply form one run. */
function toRuns(steps: readonly TraceStep[]): TraceStep[][] {
  const isSkippedRule = (step: TraceStep | undefined): boolean =>
    step?.kind === 'rule' && step.outcome === 'skipped';
  const runs: TraceStep[][] = [];
  for (const step of steps) {
    const last = runs.at(-1);
    if (isSkippedRule(step) && isSkippedRule(last?.[0])) last?.push(step);
    else runs.push([step]);
  }
  return runs.flatMap((run) => (run.length < FOLDED_FROM ? run.map((step) => [step]) : [run]));
}

function StepList({ steps, className }: { steps: readonly TraceStep[]; className?: string }): ReactNode {
  const [shown, setShown] = useState(STEPS_AT_FIRST);
  const decisive = steps.find(({ outcome }) => outcome === 'failed' || outcome === 'unknown');
  const runs = toRuns(steps);
  return (
    <ol className={className}>
      {runs
        .slice(0, shown)
        .map(([step, ...others], index) =>
          step && others.length === 0 ? (
            <StepItem key={`${index} ${step.text}`} step={step} isDecisive={step === decisive} />
          ) : (
            step && <SkippedRules key={index} steps={[step, ...others]} />
          ),
        )}
      {runs.length > shown && (
        <li className="p-2">
          <Button size="sm" onClick={() => setShown(shown + 5 * STEPS_AT_FIRST)}>
            Show more of the {runs.length.toLocaleString('en')} steps
          </Button>
        </li>
      )}
    </ol>
  );
}

/** What slapd tries, in its order. Each step links to its line. */
export function TraceView({ steps }: { steps: readonly TraceStep[] }): ReactNode {
  return <StepList steps={steps} className="p-1.5" />;
}
