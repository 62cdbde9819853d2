import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { takeSnapshot } from '@/components/api/workspace/datasets';
import { WORKSPACES_KEY, workspacesQuery } from '@/components/api/workspace/workspaces';
import { HIDDEN_FROM_SNAPSHOT, warnOfGaps } from '@/components/shared/connection/snapshot-warnings';
import { useServer } from '@/components/shared/connection/use-server';
import { Callout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { useLiveDirectory } from '../use-live-directory';

export function SnapshotDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { directory } = useLiveDirectory();
  const { workspaceId } = useServer();
  const client = useQueryClient();
  const workspaces = useQuery(workspacesQuery).data;
  const submit = async (form: FormData): Promise<void> => {
    const body = { workspaceId: formText(form, 'workspace'), base: formText(form, 'base') };
    const snapshot = await takeSnapshot(directory.serverId, body);
    await client.invalidateQueries({ queryKey: WORKSPACES_KEY });
    if (snapshot.complete) toast.success('The snapshot is taken.');
    else warnOfGaps('The snapshot is incomplete.', snapshot);
  };
  return (
    <FormDialog
      title="Take a snapshot"
      description="All that your bind may read replaces the dataset of the workspace."
      submitLabel="Replace the dataset"
      onSubmit={submit}
      onClose={onClose}
    >
      <Field label="Workspace" hint={workspaces?.length === 0 && 'Make a workspace first.'}>
        <Select key={workspaces?.length} name="workspace" required defaultValue={workspaceId ?? ''}>
          <option value="">Choose…</option>
          {workspaces?.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </Select>
      </Field>
      <Field label="Under" hint="Access logs are left out, unless you name one.">
        <Input mono name="base" placeholder="the whole directory" />
      </Field>
      <Callout tone="warn">{HIDDEN_FROM_SNAPSHOT}</Callout>
    </FormDialog>
  );
}
