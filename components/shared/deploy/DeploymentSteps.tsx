import type { ReactNode } from 'react';
import type { DeploymentRecord } from '@/lib/services/deployments/records';
import { Badge, type Tone } from '@/components/ui/Badge';
import { Prose } from '@/components/ui/text/Prose';

type Label = [label: string, tone: Tone];

const STATES: Record<DeploymentRecord['state'], Label> = {
  applying: ['Applying', 'accent'],
  unconfirmed: ['Awaits confirmation', 'warn'],
  reverting: ['Reverting', 'warn'],
  applied: ['Applied', 'ok'],
  undone: ['Failed and undone', 'danger'],
  reverted: ['Reverted', 'neutral'],
  stuck: ['Needs attention', 'danger'],
  kept: ['Kept as it is', 'neutral'],
};
const STEP_STATES: Record<DeploymentRecord['steps'][number]['state'], Label> = {
  waiting: ['Not run', 'neutral'],
  sent: ['Sent', 'accent'],
  done: ['Done', 'ok'],
  failed: ['Failed', 'danger'],
  undone: ['Undone', 'neutral'],
};

const HELD: Label = ['Waits', 'warn'];

export function StateBadge({ state }: Pick<DeploymentRecord, 'state'>): ReactNode {
  return <Badge tone={STATES[state][1]}>{STATES[state][0]}</Badge>;
}

/** The journal of a deployment, and the state that it left. */
export function DeploymentSteps(record: DeploymentRecord): ReactNode {
  const { steps, outcome, override, heldFrom = Infinity } = record;
  const mayGoOn = record.state === 'applying' || record.state === 'unconfirmed';
  const rows = steps.map(({ state, summary }, index) => ({
    summary,
    label: mayGoOn && index >= heldFrom && state === 'waiting' ? HELD : STEP_STATES[state],
  }));
  return (
    <div className="flex flex-col gap-2 wrap-anywhere">
      <p role="status" className="empty:hidden">
        {outcome && <Prose text={outcome} />}
      </p>
      {override && <p className="text-warn">A failed check was overridden: {override}</p>}
      <ol className="flex flex-col gap-1">
        {rows.map(({ label: [label, tone], summary }, index) => (
          <li
            key={index}
            className="grid grid-cols-[4rem_1fr] items-start justify-items-start gap-2 text-muted"
          >
            <Badge tone={tone}>{label}</Badge>
            <span>
              <Prose text={summary} />
            </span>
          </li>
        ))}
      </ol>
    </div>
  );
}
