import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { Check, LoaderCircle, Undo2 } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { DeploymentRecord } from '@/lib/services/deployments/records';
import {
  cancelDeployment,
  decideDeployment,
  deploymentQuery,
  isUnderWay,
  refreshDeployments,
} from '@/components/api/server/deployments';
import { useAccount } from '@/components/shared/account/use-account';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Panel } from '@/components/ui/layout/Panel';
import { Loading } from '@/components/ui/Loading';
import { DeploymentSteps, StateBadge } from './DeploymentSteps';
import { KeepButton } from './KeepButton';

function Countdown({ id, heldFrom, isAskedOnTerminal, secondsLeft = 0 }: DeploymentRecord): ReactNode {
  const client = useQueryClient();
  const decide = useMutation({
    mutationFn: (keep: boolean) => decideDeployment(id, keep),
    onSettled: () => refreshDeployments(client),
  });
  const { isPending, variables: keeps } = decide;
  return (
    <>
      <div className="flex flex-wrap items-center justify-end gap-3 rounded-md bg-warn-soft px-3 py-2">
        <span role="timer" aria-label="Time left" className="font-mono text-xl font-semibold text-warn">
          {Math.floor(secondsLeft / 60)}:{String(secondsLeft % 60).padStart(2, '0')}
        </span>
        <p className="min-w-56 flex-1">
          {heldFrom === 0
            ? 'Keep the change to run its steps. Otherwise it is dropped.'
            : 'The change is live. Check that clients still work, and keep it. Otherwise it reverts by itself.'}
          {isAskedOnTerminal && ' A command started it: answer in its terminal.'}
        </p>
        {useAccount().isAdmin && !isAskedOnTerminal && (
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

function Progress({ id, steps, keptBy, canCancel }: DeploymentRecord & { canCancel: boolean }): ReactNode {
  const client = useQueryClient();
  const cancel = useMutation({
    mutationFn: () => cancelDeployment(id),
    onSettled: () => refreshDeployments(client),
  });
  const done = steps.filter(({ state }) => state === 'done').length;
  const effect = keptBy
    ? 'What is written stays, even if you cancel.'
    : 'Cancel takes back the steps so far.';
  return (
    <>
      <div className="flex flex-wrap items-center justify-end gap-3 rounded-md bg-accent-soft px-3 py-2">
        <LoaderCircle aria-hidden className="size-4 shrink-0 animate-spin text-accent" />
        <p className="min-w-56 flex-1">
          {cancel.isPending ? 'Cancelling…' : `Applying… ${canCancel ? effect : ''}`}
        </p>
        <span role="status" className="tabular-nums">
          {done} of {countOf(steps.length, 'step')} done
        </span>
        {canCancel && (
          <Button busy={cancel.isPending} onClick={() => cancel.mutate()}>
            Cancel
          </Button>
        )}
      </div>
      <ErrorCallout error={cancel.error} />
    </>
  );
}

interface DeploymentPanelProps {
  id: number;
  /**
   * Takes the focus, since the panel replaces the form that started it, and a change of state may remove the
   * focused button.
   */
  takesFocus?: boolean;
  onDone?: () => void;
}

/** Follows one deployment to its end. */
export function DeploymentPanel({ id, takesFocus, onDone }: DeploymentPanelProps): ReactNode {
  const client = useQueryClient();
  const { isAdmin } = useAccount();
  const body = useRef<HTMLDivElement>(null);
  const { data: record, error } = useQuery(deploymentQuery(id));
  const state = record?.state;
  useEffect(() => {
    if (state) void refreshDeployments(client);
    if (takesFocus) body.current?.focus();
  }, [client, state, takesFocus]);
  if (!record) return error ? <ErrorCallout error={error} /> : <Loading />;
  return (
    <Panel
      title={`Deployment ${id}`}
      description={record.message}
      actions={
        <>
          <StateBadge state={record.state} />
          {isAdmin && state === 'stuck' && <KeepButton id={id} />}
        </>
      }
    >
      <div ref={body} tabIndex={-1} className="flex scroll-mt-16 flex-col gap-3 outline-none">
        {state === 'applying' && <Progress {...record} canCancel={isAdmin} />}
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
