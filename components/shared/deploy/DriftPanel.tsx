import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import type { ConfigStatus } from '@/lib/services/deployments/server-config/server-config';
import { adoptDrift } from '@/components/api/server/config';
import { refreshDeployments, type DeployTarget } from '@/components/api/server/deployments';
import { workspacePath } from '@/components/paths';
import { Button, buttonClass } from '@/components/ui/Button';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { DeployChangeDialog } from './DeployChangeDialog';
import { DifferenceTable } from './DifferenceTable';

/** It shows nothing while the server is as the console left it. */
export function DriftPanel({ target, status }: { target: DeployTarget; status?: ConfigStatus }): ReactNode {
  const client = useQueryClient();
  const [isReverting, setReverting] = useState(false);
  const adopt = useMutation({
    mutationFn: (fingerprint: string) => adoptDrift(target.id, fingerprint),
    onSuccess: () => toast.success('The change is adopted.'),
    onError: (error) => toast.error(error.message),
    onSettled: () => refreshDeployments(client),
  });
  const { knownRevision: from, revision: to } = status?.drift ?? {};
  const actions = status && (
    <>
      {status.workspaceId && (
        <Link
          href={workspacePath(status.workspaceId, 'history', { from, to })}
          className={buttonClass('ghost', 'sm')}
        >
          Show as text
        </Link>
      )}
      <Button size="sm" onClick={() => setReverting(true)}>
        Revert…
      </Button>
      <Button
        size="sm"
        variant="primary"
        busy={adopt.isPending}
        onClick={() => adopt.mutate(status.fingerprint)}
      >
        Adopt
      </Button>
    </>
  );
  return (
    <>
      {status?.drift && (
        <Panel
          flush
          title="Drift"
          description={`${target.name} was changed outside the console. Revision ${status.drift.revision} records it.`}
          actions={actions}
          className="border-warn"
        >
          <DifferenceTable
            differences={status.drift.differences}
            leftTitle="As the console left it"
            rightTitle="Now"
          />
        </Panel>
      )}
      {isReverting && (
        <DeployChangeDialog
          title="Revert the drift"
          target={target}
          change={{ kind: 'drift' }}
          onClose={() => setReverting(false)}
        />
      )}
    </>
  );
}
