import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { Check, Undo2 } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import type { DeploymentRecord } from '@/lib/services/deploy/records';
import { deploymentQuery, isUnderWay, refreshDeployments } from '../api/deployments';
import { request } from '../api/request';
import { apiPath } from '../paths';
import { useAccount } from '../shell/use-account';
import { Button } from '../ui/Button';
import { ErrorCallout } from '../ui/Callout';
import { Loading } from '../ui/Loading';
import { Panel } from '../ui/Panel';
import { DeploymentSteps, StateBadge } from './DeploymentSteps';

function Countdown({ id, secondsLeft = 0 }: DeploymentRecord): ReactNode {
  const client = useQueryClient();
  const decide = useMutation({
    mutationFn: (keep: boolean) => request('POST', apiPath('deployments', id, 'decision'), { keep }),
    onSettled: () => refreshDeployments(client),
  });
  const { isPending, variables: keeps } = decide;
  return (
    <>
      <div className="flex items-center gap-3 rounded-md bg-warn-soft px-3 py-2">
        <span role="timer" aria-label="Time left" className="font-mono text-xl font-semibold text-warn">
          {Math.floor(secondsLeft / 60)}:{String(secondsLeft % 60).padStart(2, '0')}
        </span>
        <p className="min-w-0 flex-1">
          The change is live. Check that clients still work, and keep it. Otherwise it reverts by itself.
        </p>
        {useAccount().isAdmin && (
          <>
            <Button
              icon={Undo2}
              disabled={isPending}
              busy={isPending && !keeps}
              onClick={() => decide.mutate(false)}
            >
              Revert now
            </Button>
            <Button
              variant="primary"
              icon={Check}
              disabled={isPending}
              busy={isPending && keeps}
              onClick={() => decide.mutate(true)}
            >
              Keep the change
            </Button>
          </>
        )}
      </div>
      <ErrorCallout error={decide.error} />
    </>
  );
}

interface DeploymentPanelProps {
  id: number;
  /** It stands in for the form that started it, and each change of state may remove the button in use. */
  takesFocus?: boolean;
  onDone?: () => void;
}

/** Follows one deployment to its end. */
export function DeploymentPanel({ id, takesFocus, onDone }: DeploymentPanelProps): ReactNode {
  const client = useQueryClient();
  const body = useRef<HTMLDivElement>(null);
  const { data: record, error } = useQuery(deploymentQuery(id));
  const state = record?.state;
  useEffect(() => {
    if (state) void refreshDeployments(client);
    if (takesFocus) body.current?.focus();
  }, [client, state, takesFocus]);
  if (!record) return error ? <ErrorCallout error={error} /> : <Loading />;
  const done = record.steps.filter((step) => step.state === 'done').length;
  return (
    <Panel
      title={`Deployment ${id}`}
      description={record.message}
      actions={<StateBadge state={record.state} />}
    >
      <div ref={body} tabIndex={-1} className="flex scroll-mt-16 flex-col gap-3 outline-none">
        {state === 'applying' && <Loading label="Applying…" progress={done / record.steps.length} />}
        {state === 'unconfirmed' && <Countdown {...record} />}
        <DeploymentSteps {...record} />
        <ErrorCallout error={error} />
        {onDone && !isUnderWay(record) && (
          <Button variant="primary" className="self-end" onClick={onDone}>
            Done
          </Button>
        )}
      </div>
    </Panel>
  );
}
