import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { limitAmong, limitsAdvice } from '@/lib/ldap/limits-line';
import { takeSnapshot } from '@/components/api/workspace/datasets';
import { WORKSPACES_KEY, workspacesQuery } from '@/components/api/workspace/workspaces';
import { useServer } from '@/components/shared/connection/use-server';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { Prose } from '@/components/ui/text/Prose';
import { useLiveDirectory } from '../use-live-directory';

export function SnapshotDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { directory } = useLiveDirectory();
  const { workspaceId } = useServer();
  const client = useQueryClient();
  const workspaces = useQuery(workspacesQuery).data;
  const submit = async (form: FormData): Promise<void> => {
    const body = { workspaceId: formText(form, 'workspace'), base: formText(form, 'base') };
    const { complete, gaps, takenAs } = await takeSnapshot(directory.serverId, body);
    await client.invalidateQueries({ queryKey: WORKSPACES_KEY });
    if (complete) return void toast.success('The snapshot is taken.');
    const limit = limitAmong(gaps);
    const description = limit && <Prose text={limitsAdvice(takenAs, limit)} />;
    toast.warning(`The snapshot is incomplete. ${gaps.join(' ')}`, {
      description,
      duration: Infinity,
      closeButton: true,
    });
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
    </FormDialog>
  );
}
