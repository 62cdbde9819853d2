import { useMutation, useQueryClient } from '@tanstack/react-query';
import { Play, Rocket } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { refreshDeployments } from '@/components/api/server/deployments';
import { startSandbox } from '@/components/api/server/sandboxes';
import { paths } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { pullServer } from '@/components/shared/deploy/pull-server';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button, buttonClass } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Link } from '@/components/ui/Link';

export function NoTargets(): ReactNode {
  const { id, dataset } = useWorkspace();
  const client = useQueryClient();
  const router = useRouter();
  const tryOut = useMutation({
    mutationFn: async () => {
      const sandbox = await startSandbox(id);
      return pullServer(sandbox.id, {
        into: null,
        takesSnapshot: !!dataset,
        success: 'This is the sandbox as text. Change a line, then open Deploy.',
      });
    },
    onSuccess: async (path) => {
      await refreshDeployments(client);
      router.push(path);
    },
  });
  const actions = useAccount().isAdmin && (
    <>
      <Link href={paths.servers} className={buttonClass()}>
        Servers
      </Link>
      <Button variant="primary" icon={Play} busy={tryOut.isPending} onClick={() => tryOut.mutate()}>
        Try it on a sandbox
      </Button>
    </>
  );
  return (
    <>
      <EmptyState icon={Rocket} title="No server is linked to this workspace" action={actions}>
        An administrator pulls a server on its Deployments screen. That makes a workspace whose text can be
        planned, applied and rolled back here. A sandbox is a real, throw-away slapd to practise on.
      </EmptyState>
      <ErrorCallout error={tryOut.error} />
    </>
  );
}
