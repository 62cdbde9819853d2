import { clsx } from 'clsx';
import { CircleCheck, CircleMinus, CircleX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Diagnosis } from '@/lib/slapd/connection/diagnose';
import { Panel } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';

const STEP_NAMES = { name: 'Name', tcp: 'TCP', tls: 'TLS', bind: 'Bind', rights: 'Rights' };
const OUTCOMES = {
  passed: { Icon: CircleCheck, color: 'text-ok' },
  failed: { Icon: CircleX, color: 'text-danger' },
  skipped: { Icon: CircleMinus, color: 'text-faint' },
};

export function TestReport({
  title,
  diagnosis: { steps },
}: {
  title: string;
  diagnosis: Diagnosis;
}): ReactNode {
  const failure = steps.find(({ outcome }) => outcome === 'failed');
  const verdict = (
    <span role="status">{failure ? `Failed at the step ${STEP_NAMES[failure.step]}` : 'It works'}</span>
  );
  return (
    <Panel title={title} description={verdict}>
      <ol className="flex flex-col gap-2">
        {steps.map(({ step, outcome, message, advice }) => {
          const { Icon, color } = OUTCOMES[outcome];
          return (
            <li key={step} className="flex gap-2">
              <Icon role="img" aria-label={outcome} className={clsx('mt-0.5 size-4 shrink-0', color)} />
              <span className="w-14 shrink-0 font-medium">{STEP_NAMES[step]}</span>
              <div className={clsx('min-w-0 wrap-anywhere', outcome !== 'failed' && 'text-muted')}>
                <Prose text={message} />
                {advice && (
                  <p className="mt-0.5 font-medium">
                    <Prose text={advice} />
                  </p>
                )}
              </div>
            </li>
          );
        })}
      </ol>
    </Panel>
  );
}
