import { useMutation, useQueryClient } from '@tanstack/react-query';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { decideDeployment, refreshDeployments } from '@/components/api/server/deployments';
import { Button } from '@/components/ui/Button';

/** For a deployment that needs attention. It writes nothing to the server. */
export function KeepButton({ id }: { id: number }): ReactNode {
  const client = useQueryClient();
  const keep = useMutation({
    mutationFn: () => decideDeployment(id, true),
    onError: (error) => toast.error(error.message),
    onSettled: () => refreshDeployments(client),
  });
  return (
    <Button
      size="sm"
      icon={Check}
      aria-label={`Keep deployment ${id} as it is`}
      busy={keep.isPending}
      onClick={() => keep.mutate()}
    >
      Keep
    </Button>
  );
}
