import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { isOutage } from '@/components/api/errors';
import { countSubtree, deleteSubtree } from '@/components/api/server/entries';
import { OwnBindWarning } from '@/components/server/entry-panels/OwnBindWarning';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { readableDn } from '@/components/ui/text/readable-dn';
import { splitDn } from '@/lib/ldap/dn/dn';
import { ChangeRefusedError } from '../live-directory';
import { RefusalCallout } from '../RefusalCallout';
import { useLiveDirectory } from '../use-live-directory';
import type { EntryDialogProps } from './entry-dialog';

export function DeleteDialog({ entry: { dn }, onOpen, onClose }: EntryDialogProps): ReactNode {
  const { directory, key, refresh } = useLiveDirectory();
  const { data, error } = useQuery({
    queryKey: [...key, 'count', dn],
    queryFn: () => countSubtree(directory.serverId, dn),
    gcTime: 0,
    refetchOnWindowFocus: false,
  });
  const deletion = useMutation({
    mutationFn: async (count: number) => {
      const { deleted, refusal } = await deleteSubtree(directory.serverId, dn, count);
      if (!refusal) return;
      const message = `Deleted ${deleted} of ${count}, then ${readableDn(refusal.dn)} was refused: ${refusal.message}`;
      throw new ChangeRefusedError({ kind: 'delete', dn: refusal.dn }, { ...refusal, message });
    },
    onSuccess: () => {
      onClose();
      onOpen(splitDn(dn).parent || undefined);
    },
    onSettled: refresh,
  });
  return (
    <Dialog
      title={`Delete ${readableDn(dn)}?`}
      description="All entries below it go too. This cannot be undone."
      onClose={onClose}
    >
      <OwnBindWarning dn={dn} withSubtree>
        Unless that is the rootdn, everybody who uses this bind is shut out once its entry is gone.
      </OwnBindWarning>
      {!data && <LoadingOrError error={error} />}
      {data && <ErrorCallout error={isOutage(error) ? null : error} />}
      <RefusalCallout error={deletion.error} />
      <div className="flex justify-end gap-2">
        <Button onClick={onClose}>Cancel</Button>
        {data && (
          <Button variant="danger" busy={deletion.isPending} onClick={() => deletion.mutate(data.count)}>
            Delete {countOf(data.count, 'entry', 'entries')}
          </Button>
        )}
      </div>
    </Dialog>
  );
}
