'use client';

import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import type { DeploymentRecord } from '@/lib/services/deployments/records';
import type { DiskTarget } from '@/lib/services/deployments/targets';
import { ApiError } from '@/components/api/errors';
import { configStatusQuery } from '@/components/api/server/config';
import {
  deploymentsQuery,
  isUnderWay,
  readDiskAgain,
  refreshDeployments,
  targetsQuery,
  type DeployTarget,
} from '@/components/api/server/deployments';
import { serverQuery } from '@/components/api/server/servers';
import { useAccount } from '@/components/shared/account/use-account';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { PersonalBindForm } from '@/components/shared/connection/PersonalBindForm';
import type { ApplyChoices } from '@/components/shared/deploy/ApplyForm';
import { DeploymentList } from '@/components/shared/deploy/DeploymentList';
import { DeploymentPanel } from '@/components/shared/deploy/DeploymentPanel';
import { DriftPanel } from '@/components/shared/deploy/DriftPanel';
import { PlannedChange } from '@/components/shared/deploy/PlannedChange';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { BehindNotice } from './BehindNotice';
import { NoTargets } from './NoTargets';

/** The draft's plan, or the deployment that is under way, and then the earlier ones. */
function PlanAndDeployments({
  target,
  deployments,
}: {
  target: DeployTarget;
  deployments: readonly DeploymentRecord[];
}): ReactNode {
  const { id: workspaceId, head, base, draft, isDirty } = useWorkspace();
  const { isAdmin, canEdit } = useAccount();
  const [started, setStarted] = useState<DeploymentRecord>();
  // A save in another tab replaces the plan, but must not reset the time to confirm.
  const [choices, setChoices] = useState<ApplyChoices>({});
  const [listed] = deployments;
  const newest = started && started.id > (listed?.id ?? 0) ? started : listed;
  const isBusy = isUnderWay(newest);
  const isBehind = base.number < head.number;
  return (
    <>
      {newest && (isBusy || newest.id === started?.id) && (
        <DeploymentPanel key={newest.id} id={newest.id} takesFocus={newest.id === started?.id} />
      )}
      {!isAdmin && (
        <Callout>
          Only administrators plan and apply.{canEdit && ' Save your draft, so that one of them can.'}
        </Callout>
      )}
      {isAdmin && !isBusy && isBehind && <BehindNotice />}
      {isAdmin && !isBusy && !isBehind && (
        <PlannedChange
          key={`${newest?.id} ${head.number}`}
          target={target}
          change={{
            kind: 'text',
            workspaceId,
            baseRevision: base.number,
            draft: isDirty ? draft : undefined,
          }}
          caption={`What it takes to make ${target.name} match ${isDirty ? 'your unsaved draft' : `revision ${base.number}`}.`}
          choicesState={[choices, setChoices]}
          onStarted={(record) => {
            setStarted(record);
            setChoices({});
          }}
        />
      )}
      <DeploymentList target={target} deployments={deployments} workspaceId={workspaceId} />
    </>
  );
}

function ToServer({ target }: { target: DeployTarget }): ReactNode {
  const status = useQuery({ ...configStatusQuery(target.id), enabled: useAccount().isAdmin });
  const { data, error } = useQuery(deploymentsQuery(target.id));
  const server = useQuery(serverQuery(target.id)).data;
  const lacksBind = status.error instanceof ApiError && status.error.code === 'bind-needed';
  if (server && lacksBind && server.boundAs === undefined)
    return (
      <Panel title={`Bind to ${server.name}`} className="mx-auto w-full max-w-md">
        <PersonalBindForm server={server} />
      </Panel>
    );
  return (
    <>
      <DriftPanel target={target} status={status.data} />
      {data ? (
        <PlanAndDeployments target={target} deployments={data.deployments} />
      ) : (
        <LoadingOrError error={error} />
      )}
    </>
  );
}

function ToDisk({ target, disk }: { target: DeployTarget; disk: DiskTarget }): ReactNode {
  const client = useQueryClient();
  const readAgain = useMutation({
    mutationFn: () => readDiskAgain(target.id),
    onError: (error) => toast.error(error.message),
    onSettled: () => refreshDeployments(client),
  });
  const action = (
    <Button size="sm" busy={readAgain.isPending} onClick={() => readAgain.mutate()}>
      Read it again
    </Button>
  );
  return (
    <>
      {disk.changedPaths.length > 0 && (
        <Callout tone="warn" action={action}>
          {disk.changedPaths.join(', ')} changed on disk after revision {disk.revision}.
        </Callout>
      )}
      <PlanAndDeployments target={target} deployments={disk.deployments} />
    </>
  );
}

export function DeployScreen(): ReactNode {
  const { id } = useWorkspace();
  const [params, updateUrl] = useUrlState();
  const { data, error } = useQuery(targetsQuery(id));
  const targets: DeployTarget[] = [
    ...(data?.disk ? [{ kind: 'disk', id, name: data.disk.path } as const] : []),
    ...(data?.servers.map((server) => ({ kind: 'server', ...server }) as const) ?? []),
  ];
  const target = targets.find((each) => each.id === params.get('to')) ?? targets[0];
  const toolbar =
    targets.length > 1 ? (
      <Select
        aria-label="Deploy to"
        value={target?.id}
        onChange={(event) => updateUrl({ to: event.target.value })}
      >
        {targets.map((each) => (
          <option key={each.id} value={each.id}>
            {each.name}
          </option>
        ))}
      </Select>
    ) : (
      target && <span className="truncate">to {target.name}</span>
    );
  return (
    <Page title="Deploy" toolbar={toolbar}>
      {!data && <LoadingOrError error={error} />}
      {data && !target && <NoTargets />}
      {target?.kind === 'server' && <ToServer key={target.id} target={target} />}
      {target?.kind === 'disk' && data?.disk && <ToDisk target={target} disk={data.disk} />}
    </Page>
  );
}
