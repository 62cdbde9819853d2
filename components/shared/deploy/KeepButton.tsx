import { useMutation, useQueryClient } from '@tanstack/react-query';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { refreshDeployments } from '@/components/api/deployments';
import { request } from '@/components/api/request';
import { apiPath } from '@/components/paths';
import { Button } from '@/components/ui/Button';

/** For a deployment that needs attention. It writes nothing to the server. */
export function KeepButton({ id }: { id: number }): ReactNode {
  const client = useQueryClient();
  const keep = useMutation({
    mutationFn: () => request('POST', apiPath('deployments', id, 'decision'), { keep: true }),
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
