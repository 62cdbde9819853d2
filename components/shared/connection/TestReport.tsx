import { clsx } from 'clsx';
import { CircleCheck, CircleMinus, CircleX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Diagnosis } from '@/lib/slapd/connection/diagnose';
import { Callout } from '@/components/ui/Callout';
import { Panel } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';
import { SendAgainButton } from './SendAgainButton';

const STEP_NAMES = { name: 'Name', tcp: 'TCP', tls: 'TLS', bind: 'Bind', rights: 'Rights' };
const OUTCOMES = {
  passed: { Icon: CircleCheck, color: 'text-ok' },
  failed: { Icon: CircleX, color: 'text-danger' },
  skipped: { Icon: CircleMinus, color: 'text-faint' },
};

interface TestReportProps {
  title: string;
  diagnosis: Diagnosis;
  /** The verdict if no step failed. */
  success: string;
  /** Says whether this bind may read cn=config. */
  isUsedForConfig?: boolean;
  onSendAgain: () => void;
}

function ConfigRights({ mayRead }: { mayRead: boolean }): ReactNode {
  return (
    <Callout tone={mayRead ? 'neutral' : 'warn'} className="mt-3">
      <Prose
        text={
          mayRead
            ? 'This bind may read cn=config. Deployments also need it to write there.'
            : 'This bind may not read cn=config. Entries do not need that. To see or deploy the configuration, give a bind for cn=config: its rootdn, or SASL EXTERNAL as root on `ldapi:///`.'
        }
      />
    </Callout>
  );
}

export function TestReport({
  title,
  diagnosis: { steps, readsConfig },
  success,
  isUsedForConfig,
  onSendAgain,
}: TestReportProps): ReactNode {
  const failure = steps.find(({ outcome }) => outcome === 'failed');
  const verdict = (
    <span role="status">{failure ? `Failed at the step ${STEP_NAMES[failure.step]}` : success}</span>
  );
  return (
    <Panel
      title={title}
      description={verdict}
      actions={failure?.isHeld && <SendAgainButton onClick={onSendAgain} />}
    >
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
      {isUsedForConfig && readsConfig !== undefined && <ConfigRights mayRead={readsConfig} />}
    </Panel>
  );
}
