import { clsx } from 'clsx';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { StepFlag } from '@/lib/plan/types';
import type { Review } from '@/lib/services/deployments/review/review-schema';
import { Badge, type Tone } from '@/components/ui/Badge';
import { Segmented } from '@/components/ui/forms/Segmented';
import { Panel } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';

const FLAGS: Record<StepFlag, [label: string, tone: Tone]> = {
  harmful: ['May do harm', 'danger'],
  irreversible: ['Cannot be undone', 'danger'],
  restart: ['Needs a restart', 'warn'],
  'restart-to-undo': ['Undoing needs a restart', 'warn'],
  reindex: ['Reindexes', 'warn'],
  'may-stall': ['May stall clients', 'warn'],
  'reload-data': ['Data must be reloaded', 'danger'],
  access: ['Access', 'accent'],
  security: ['Security', 'accent'],
  tls: ['TLS', 'accent'],
};
const FORMS = [
  { value: 'words', label: 'In words' },
  { value: 'ldif', label: 'LDIF' },
] as const;

function StepRow({ step, number }: { step: Review['steps'][number]; number: number }): ReactNode {
  return (
    <li className="flex gap-3 px-3 py-2">
      <span className="w-4 shrink-0 text-right text-muted tabular-nums">{number}</span>
      <div className="flex min-w-0 flex-1 flex-col gap-1.5">
        <div className="flex flex-wrap items-center gap-1.5">
          <span className="mr-auto wrap-anywhere">
            <Prose text={step.summary} />
          </span>
          {step.flags.map((flag) => (
            <Badge key={flag} tone={FLAGS[flag][1]}>
              {FLAGS[flag][0]}
            </Badge>
          ))}
        </div>
        {step.details.length > 0 && (
          <div className="overflow-hidden rounded-md bg-canvas font-mono text-xs leading-5">
            {step.details.map((line, index) => (
              <p
                key={index}
                className={clsx(
                  'py-0.5 pr-2 pl-6 -indent-4 wrap-anywhere',
                  line.startsWith('+') && 'bg-ok-soft',
                  line.startsWith('-') && 'bg-danger-soft',
                )}
              >
                {line}
              </p>
            ))}
          </div>
        )}
      </div>
    </li>
  );
}

export function PlanSteps({ steps, ldif }: Pick<Review, 'steps' | 'ldif'>): ReactNode {
  const [form, setForm] = useState<'words' | 'ldif'>('words');
  return (
    <Panel
      flush
      title="Plan"
      description={countOf(steps.length, 'step')}
      actions={ldif && <Segmented label="Form of the plan" options={FORMS} value={form} onChange={setForm} />}
    >
      {form === 'ldif' ? (
        <pre className="p-3 text-xs leading-5 wrap-anywhere whitespace-pre-wrap">{ldif}</pre>
      ) : (
        <ol className="divide-y">
          {steps.map((step, index) => (
            <StepRow key={index} step={step} number={index + 1} />
          ))}
        </ol>
      )}
    </Panel>
  );
}
