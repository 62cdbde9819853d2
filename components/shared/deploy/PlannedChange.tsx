import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { RefreshCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { DeploymentRecord } from '@/lib/services/deployments/records';
import type { ChangeRequest } from '@/lib/services/deployments/review/intents';
import { planChange, refreshDeployments, type DeployTarget } from '@/components/api/server/deployments';
import { serverQuery } from '@/components/api/server/servers';
import { draftId } from '@/components/shared/draft/draft-id';
import { AreLinesLinked } from '@/components/shared/simulation/LineLink';
import { Button } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Loading } from '@/components/ui/Loading';
import { ApplyForm, type ApplyChoices } from './ApplyForm';
import { ReviewView } from './ReviewView';

export interface PlannedChangeProps {
  target: DeployTarget;
  change: ChangeRequest;
  /** Says what is compared with what. */
  caption: ReactNode;
  /** Rebases the change onto the server's current state. Returns true if that altered the change. */
  onPlanAgain?: () => Promise<boolean>;
  onStarted: (record: DeploymentRecord) => void;
  /** For a caller that keeps the form's choices while it shows no plan. */
  choicesState?: [ApplyChoices, (choices: ApplyChoices) => void];
}

/** Every change goes through this: its plan, the checks and the form that applies it. */
export function PlannedChange({
  target,
  change,
  caption,
  onPlanAgain,
  onStarted,
  choicesState,
}: PlannedChangeProps): ReactNode {
  const client = useQueryClient();
  const ownChoices = useState<ApplyChoices>({});
  const [choices, setChoices] = choicesState ?? ownChoices;
  const key = change.kind === 'text' ? { ...change, draft: change.draft && draftId(change.draft) } : change;
  const queryKey = ['plan', target, key];
  const { data, error, isFetching, refetch } = useQuery({
    queryKey,
    // Planning may find drift, and record a revision.
    queryFn: () => planChange(target, change).finally(() => void refreshDeployments(client)),
    gcTime: 0,
    refetchOnWindowFocus: false,
    refetchOnReconnect: false,
  });
  const server = useQuery({ ...serverQuery(target.id), enabled: target.kind === 'server' }).data;
  const planAgain = useMutation({
    mutationFn: async () => {
      if (!(await onPlanAgain?.())) void refetch();
    },
  });
  const review = isFetching || error || planAgain.isPending ? undefined : data;
  const canRun =
    review && review.steps.length > 0 && review.refusals.length === 0 && review.rehearsal?.state !== 'failed';
  return (
    <>
      <div className="flex items-center gap-3">
        <p className="min-w-0 flex-1 wrap-anywhere text-muted">{caption}</p>
        <Button
          size="sm"
          icon={RefreshCw}
          disabled={isFetching}
          busy={planAgain.isPending}
          onClick={() => planAgain.mutate()}
        >
          Plan again
        </Button>
      </div>
      {isFetching ? (
        <Loading label="Planning…" onCancel={() => void client.cancelQueries({ queryKey })} />
      ) : (
        <ErrorCallout error={planAgain.error ?? error} />
      )}
      <AreLinesLinked value={change.kind === 'text'}>
        {review && <ReviewView review={review} name={target.name} showsDrift={change.kind !== 'text'} />}
      </AreLinesLinked>
      {canRun && server?.readOnly && (
        <Callout>{target.name} is read-only in this console, so the plan cannot be applied.</Callout>
      )}
      {canRun && !server?.readOnly && (
        <ApplyForm
          target={target}
          change={change}
          review={review}
          choices={choices}
          onChoose={setChoices}
          onStarted={onStarted}
        />
      )}
    </>
  );
}
