'use client';

import { useQuery } from '@tanstack/react-query';
import { Download, FileCode, Rocket } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { configStatusQuery } from '@/components/api/server/config';
import { deploymentsQuery, isUnderWay } from '@/components/api/server/deployments';
import { editorPath, workspacePath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { useServer } from '@/components/shared/connection/use-server';
import { DeploymentList } from '@/components/shared/deploy/DeploymentList';
import { DeploymentPanel } from '@/components/shared/deploy/DeploymentPanel';
import { DriftPanel } from '@/components/shared/deploy/DriftPanel';
import { RunsFromFileWarning } from '@/components/shared/deploy/RunsFromFileWarning';
import { Button, buttonClass } from '@/components/ui/Button';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { PullDialog } from './PullDialog';

function Stage({ title, text, children }: { title: string; text: string; children: ReactNode }): ReactNode {
  return (
    <li className="flex flex-col items-start gap-1 p-3">
      <h3 className="font-medium">{title}</h3>
      <p className="mb-1 flex-1 text-muted">{text}</p>
      {children}
    </li>
  );
}

function WorkflowPanel({ workspaceId }: { workspaceId?: string }): ReactNode {
  const { id } = useServer();
  const [isPulling, setPulling] = useState(false);
  return (
    <Panel title="Change this server as text" flush>
      <ol className="grid max-sm:divide-y sm:grid-cols-3 sm:divide-x">
        <Stage title="1. Pull" text="Turn cn=config into one readable slapd.conf, in a linked workspace.">
          <Button
            variant={workspaceId ? 'secondary' : 'primary'}
            icon={Download}
            onClick={() => setPulling(true)}
          >
            {workspaceId ? 'Pull again…' : 'Pull…'}
          </Button>
        </Stage>
        <Stage title="2. Edit" text="Change the text, with diagnostics and the simulator at hand.">
          {workspaceId && (
            <Link href={editorPath(workspaceId)} className={buttonClass()}>
              <FileCode aria-hidden className="size-3.5" />
              Open the editor
            </Link>
          )}
        </Stage>
        <Stage
          title="3. Plan and apply"
          text="See each step and its impact first. Roll it back here at any time."
        >
          {workspaceId && (
            <Link href={workspacePath(workspaceId, 'deploy', { to: id })} className={buttonClass('primary')}>
              <Rocket aria-hidden className="size-3.5" />
              Show the plan
            </Link>
          )}
        </Stage>
      </ol>
      {isPulling && <PullDialog followingId={workspaceId} onClose={() => setPulling(false)} />}
    </Panel>
  );
}

export function DeploymentsScreen(): ReactNode {
  const { id, name, sandbox } = useServer();
  const { isAdmin } = useAccount();
  const status = useQuery({ ...configStatusQuery(id), enabled: isAdmin });
  const list = useQuery(deploymentsQuery(id));
  const target = { kind: 'server', id, name } as const;
  const newest = list.data?.deployments[0];
  return (
    <Page title="Deployments" toolbar={<span className="truncate">{name}</span>}>
      {newest && isUnderWay(newest) && <DeploymentPanel id={newest.id} />}
      <DriftPanel target={target} status={status.data} />
      {status.data?.runsFromFile && <RunsFromFileWarning isSandbox={!!sandbox} />}
      {isAdmin &&
        (status.data ? (
          <WorkflowPanel workspaceId={status.data.workspaceId} />
        ) : (
          <LoadingOrError error={status.error} />
        ))}
      {list.data ? (
        <DeploymentList
          target={target}
          deployments={list.data.deployments}
          workspaceId={status.data?.workspaceId}
        />
      ) : (
        <LoadingOrError error={list.error} />
      )}
    </Page>
  );
}
