import { useQuery, useQueryClient } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { refreshDeployments } from '@/components/api/server/deployments';
import { workspacesQuery } from '@/components/api/workspace/workspaces';
import { HIDDEN_FROM_SNAPSHOT } from '@/components/shared/connection/snapshot-warnings';
import { useServer } from '@/components/shared/connection/use-server';
import { pullServer } from '@/components/shared/deploy/pull-server';
import { FormDialog } from '@/components/ui/Dialog';
import { Checkbox, Field, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';

export function PullDialog({
  followingId,
  onClose,
}: {
  followingId?: string;
  onClose: () => void;
}): ReactNode {
  const server = useServer();
  const client = useQueryClient();
  const router = useRouter();
  const linked = useQuery(workspacesQuery).data?.filter(
    ({ id }) => id === followingId || (id === server.workspaceId && !server.sandbox),
  );
  const pull = async (form: FormData): Promise<void> => {
    const path = await pullServer(server.id, {
      into: formText(form, 'into') || null,
      takesSnapshot: form.has('snapshot'),
      success: 'Pulled. Edit the text, then open Deploy.',
    });
    await refreshDeployments(client);
    router.push(path);
  };
  return (
    <FormDialog
      title={`Pull ${server.name}`}
      description="Its cn=config becomes a slapd.conf that you can edit. The server is not changed."
      submitLabel="Pull"
      onSubmit={pull}
      onClose={onClose}
    >
      <Field label="Into" hint={!!linked?.length && 'A linked workspace keeps its comments and layout.'}>
        <Select key={linked?.length} name="into" defaultValue={followingId ?? ''}>
          <option value="">A new workspace</option>
          {linked?.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </Select>
      </Field>
      <Checkbox
        name="snapshot"
        defaultChecked={!followingId}
        label="Take a snapshot of the entries, so that plans show their impact"
      />
      <p className="-mt-2 pl-6 text-xs text-muted">{HIDDEN_FROM_SNAPSHOT}</p>
    </FormDialog>
  );
}
