'use client';
import { clsx } from 'clsx';
import { ArrowDown, ArrowDownToLine } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ClauseUsage } from '@/lib/analysis/replay/types';
import type { DescribedClause, DescribedRule } from '@/lib/explore/access/describe-rules';
import type { Place, TraceStep } from '@/lib/simulator/trace';
import { AccessBadge } from '@/components/shared/simulation/AccessBadge';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { OutcomeMark } from '@/components/shared/simulation/TraceView';
import { Prose } from '@/components/ui/text/Prose';
import { describeUsage } from '@/components/workspace/questions/use-clause-usage';

const ROW = 'grid grid-cols-[1.5rem_0.875rem_minmax(0,1fr)_auto] items-start gap-x-2 py-0.5 pr-3 pl-2';
const CODE = 'font-mono text-xs leading-5 wrap-anywhere';

function isOnPath(step: TraceStep | undefined): boolean {
  return step !== undefined && step.outcome !== 'skipped';
}

/** The left border that marks the rules and clauses that slapd tried. */
function pathBorderClass(step: TraceStep | undefined, isPassed = step !== undefined): string {
  return clsx(
    'border-l-3',
    isOnPath(step) ? 'border-l-accent' : isPassed ? 'border-l-accent/25' : 'border-l-transparent',
  );
}

function Mark({ step }: { step: TraceStep | undefined }): ReactNode {
  return <span title={step?.reason}>{step && <OutcomeMark outcome={step.outcome} />}</span>;
}

function UnreachableNote({ reason }: { reason: string | undefined }): ReactNode {
  return (
    reason && (
      <p className="text-xs text-warn">
        <Prose text={reason} />
      </p>
    )
  );
}

function ruleElementId(position: number): string {
  return `rule-${position + 1}`;
}

function BreakTarget({ next }: { next: number | undefined }): ReactNode {
  if (next === undefined) return 'to the end';
  const show = (): void => document.getElementById(ruleElementId(next))?.scrollIntoView({ block: 'center' });
  return (
    <button type="button" onClick={show} className="underline">
      to rule {next + 1}
    </button>
  );
}

interface ControlArrowProps {
  control: DescribedClause['control'];
  isTaken: boolean;
  next: number | undefined;
}

function ControlArrow({ control, isTaken, next }: ControlArrowProps): ReactNode {
  if (control === 'stop') return null;
  const Arrow = control === 'break' ? ArrowDownToLine : ArrowDown;
  return (
    <span
      className={clsx(
        'flex h-5 items-center gap-1 text-xs whitespace-nowrap',
        isTaken ? 'font-medium text-accent' : 'text-muted',
      )}
    >
      <Arrow aria-hidden className="size-3.5" />
      {control} {isTaken && (control === 'break' ? <BreakTarget next={next} /> : 'below')}
    </span>
  );
}

interface ClauseRowProps {
  clause: DescribedClause;
  step: TraceStep | undefined;
  isDead: boolean;
  /** The path goes on to a later rule. */
  isPassed: boolean;
  next: number | undefined;
  usage: ReactNode;
}

function ClauseRow({ clause, step, isDead, isPassed, next, usage }: ClauseRowProps): ReactNode {
  return (
    <li
      aria-current={isOnPath(step) ? 'step' : undefined}
      className={clsx(
        ROW,
        pathBorderClass(step, isPassed || step !== undefined),
        isOnPath(step) && 'bg-accent-soft',
      )}
    >
      <span />
      <Mark step={step} />
      <div className="pl-4">
        <div className="flex flex-wrap items-center gap-x-2.5">
          <p
            title={clause.meaning}
            className={clsx(CODE, isDead ? 'text-faint line-through' : !isOnPath(step) && 'text-muted')}
          >
            {clause.text}
          </p>
          {clause.access && (
            <span className={clsx('flex', isDead && 'grayscale')}>
              <AccessBadge access={clause.access} />
            </span>
          )}
          <ControlArrow control={clause.control} isTaken={isOnPath(step)} next={next} />
          {usage}
        </div>
        <UnreachableNote reason={clause.dead} />
      </div>
      <LineLink place={clause} />
    </li>
  );
}

function UsageLabel({
  usage,
  clauses,
  index,
}: {
  usage: ClauseUsage;
  clauses: readonly DescribedClause[];
  index: number;
}): ReactNode {
  const clause = clauses[index];
  const isOnLine = ({ file, line }: Place): boolean => file === clause?.file && line === clause.line;
  const used = usage.clauses.filter(isOnLine)[clauses.slice(0, index).filter(isOnLine).length];
  return (
    used && (
      <span
        className={clsx(
          'ml-auto text-xs whitespace-nowrap tabular-nums',
          used.requests > 0 ? 'text-ink' : 'text-muted italic',
        )}
      >
        {describeUsage(used.requests, usage)}
      </span>
    )
  );
}

interface RuleRowProps {
  rule: DescribedRule;
  position: number;
  /** The trace's step for this rule, if slapd got this far. */
  step: TraceStep | undefined;
  /** The position of the next rule that applies to the question. */
  next: number | undefined;
  usage: ClauseUsage | undefined;
}

export function RuleRow({ rule, position, step, next, usage }: RuleRowProps): ReactNode {
  const fallsThrough = step?.steps?.find(({ kind }) => kind === 'implicit');
  return (
    <li id={ruleElementId(position)} aria-label={`Rule ${position + 1}`} className="border-b">
      <div className={clsx(ROW, pathBorderClass(step), 'pt-1.5')}>
        <span className="text-right text-xs leading-5 text-muted tabular-nums">{position + 1}</span>
        <Mark step={step} />
        <div>
          <p
            title={rule.meaning}
            className={clsx(CODE, 'font-semibold', rule.dead && 'text-faint line-through')}
          >
            {rule.text}
          </p>
          <UnreachableNote reason={rule.dead} />
        </div>
        <LineLink place={rule} />
      </div>
      <ol className="*:last:pb-1.5">
        {rule.clauses.map((clause, index) => (
          <ClauseRow
            key={index}
            clause={clause}
            step={step?.steps?.find((each) => each.position === index)}
            isDead={Boolean(rule.dead ?? clause.dead)}
            isPassed={step?.outcome === 'skipped' || next !== undefined}
            next={next}
            usage={usage && <UsageLabel usage={usage} clauses={rule.clauses} index={index} />}
          />
        ))}
        {fallsThrough && (
          <ImplicitRuleRow text={fallsThrough.text} meaning={fallsThrough.reason} step={fallsThrough} />
        )}
      </ol>
    </li>
  );
}

/** A rule that is not in the configuration, such as the final denial. */
export function ImplicitRuleRow({
  text,
  meaning,
  step,
}: {
  text: string;
  meaning: string;
  step: TraceStep | undefined;
}): ReactNode {
  return (
    <li
      aria-current={step && 'step'}
      className={clsx(ROW, pathBorderClass(step), 'py-1.5', step && 'bg-accent-soft')}
    >
      <span />
      <Mark step={step} />
      <p className="flex flex-wrap items-center gap-x-2.5 text-xs leading-5 text-muted">
        <span className="font-mono italic">{text.replace(/ none$/, '')}</span>
        <AccessBadge access={step?.access ?? 'none'} />
        {meaning}
      </p>
    </li>
  );
}
