import { useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { RotateCcw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { DeploymentRecord } from '@/lib/services/deployments/records';
import type { ChangeRequest } from '@/lib/services/deployments/review/intents';
import { isUnderWay, type DeployTarget } from '@/components/api/server/deployments';
import { revisionsQuery } from '@/components/api/workspace/revisions';
import { workspaceQuery } from '@/components/api/workspace/workspaces';
import { workspacePath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { Button } from '@/components/ui/Button';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { formatTime } from '@/components/ui/text/format';
import { DeployChangeDialog } from './DeployChangeDialog';
import { DeploymentSteps, StateBadge } from './DeploymentSteps';
import { KeepButton } from './KeepButton';

const CAN_ROLL_BACK: readonly DeploymentRecord['state'][] = ['applied', 'stuck', 'kept'];

interface RevisionDialogProps {
  workspaceId: string;
  onChoose: (number: number) => void;
  onClose: () => void;
}

function RevisionDialog({ workspaceId, onChoose, onClose }: RevisionDialogProps): ReactNode {
  const head = useQuery(workspaceQuery(workspaceId)).data?.head.number ?? 0;
  const revisions = useQuery(revisionsQuery(workspaceId, head)).data?.revisions;
  return (
    <FormDialog
      title="Roll back to a revision"
      description="You see the plan before anything is written."
      submitLabel="Show the plan"
      onSubmit={(form) => onChoose(Number(formText(form, 'revision')))}
      onClose={onClose}
    >
      <Field label="Revision">
        <Select name="revision" required>
          {revisions?.map(({ number, message }) => (
            <option key={number} value={number}>
              {number}: {message}
            </option>
          ))}
        </Select>
      </Field>
    </FormDialog>
  );
}

function Row({ record, onRollBack }: { record: DeploymentRecord; onRollBack?: () => void }): ReactNode {
  const { id, message, author, createdAt, state, workspaceId, revision } = record;
  const summary = (
    <>
      <span className="min-w-0 flex-1 wrap-anywhere">
        <span className="font-medium">{message}</span>
        <span className="block text-xs text-muted">
          #{id} · {author} · {formatTime(createdAt)}
        </span>
      </span>
      <StateBadge state={state} />
    </>
  );
  return (
    <li className={clsx('grid items-start', onRollBack && 'grid-cols-[1fr_6.5rem]')}>
      <Disclosure summary={summary} className="w-full px-3 py-2">
        <div className="flex flex-col items-start gap-2 pr-3 pb-3 pl-8">
          <DeploymentSteps {...record} />
          {workspaceId && revision && (
            <Link
              href={workspacePath(workspaceId, 'history', { to: revision })}
              className="text-accent hover:underline"
            >
              Revision {revision}
            </Link>
          )}
        </div>
      </Disclosure>
      {onRollBack && CAN_ROLL_BACK.includes(state) && (
        <div className="mt-1.5 mr-3 flex flex-col gap-1.5 pb-1.5">
          <Button size="sm" icon={RotateCcw} aria-label={`Roll back deployment ${id}`} onClick={onRollBack}>
            Roll back
          </Button>
          {state === 'stuck' && <KeepButton id={id} />}
        </div>
      )}
    </li>
  );
}

interface DeploymentListProps {
  target: DeployTarget;
  deployments: readonly DeploymentRecord[];
  /** The workspace whose revisions the target can go back to. */
  workspaceId?: string;
}

export function DeploymentList({ target, deployments, workspaceId }: DeploymentListProps): ReactNode {
  const canRollBack = useAccount().isAdmin && !isUnderWay(deployments[0]);
  const [isChoosing, setChoosing] = useState(false);
  const [rollback, setRollback] = useState<{ title: string; change: ChangeRequest }>();
  const toBefore = (id: number): void =>
    setRollback({
      title: `Roll back to before deployment ${id}`,
      change: { kind: 'deployment', id, workspaceId },
    });
  const toRevision = (number: number): void =>
    setRollback({
      title: `Roll back to revision ${number}`,
      change: { kind: 'revision', number, workspaceId },
    });
  const choose = canRollBack && workspaceId && (
    <Button size="sm" onClick={() => setChoosing(true)}>
      Roll back to a revision…
    </Button>
  );
  return (
    <Panel title="Deployments" actions={choose} flush>
      {deployments.length === 0 && (
        <p className="p-3 text-muted">
          None yet. Each one keeps the values from before, so that it can be rolled back.
        </p>
      )}
      <ol className="divide-y">
        {deployments.map((record) => (
          <Row
            key={record.id}
            record={record}
            onRollBack={canRollBack ? () => toBefore(record.id) : undefined}
          />
        ))}
      </ol>
      {isChoosing && workspaceId && (
        <RevisionDialog workspaceId={workspaceId} onChoose={toRevision} onClose={() => setChoosing(false)} />
      )}
      {rollback && (
        <DeployChangeDialog {...rollback} target={target} onClose={() => setRollback(undefined)} />
      )}
    </Panel>
  );
}
