import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { Play } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { installedSlapdQuery, startSandbox } from '@/components/api/server/sandboxes';
import { SERVERS_KEY } from '@/components/api/server/servers';
import { workspacesQuery } from '@/components/api/workspace/workspaces';
import { serverPath } from '@/components/paths';
import { Button } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Field, Select } from '@/components/ui/forms/Field';
import { Panel } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';

export function StartSandboxPanel(): ReactNode {
  const client = useQueryClient();
  const router = useRouter();
  const { data: workspaces = [] } = useQuery(workspacesQuery);
  const { data: slapd } = useQuery(installedSlapdQuery);
  const [chosen, setChosen] = useState<string>();
  const workspaceId = chosen ?? workspaces[0]?.id;
  const start = useMutation({
    mutationFn: startSandbox,
    onSuccess: async ({ id }) => {
      await client.invalidateQueries({ queryKey: SERVERS_KEY });
      router.push(serverPath(id, 'connection'));
    },
  });
  return (
    <Panel title="Sandbox" description={slapd && 'version' in slapd && `slapd ${slapd.version}`}>
      <div className="flex flex-col gap-3">
        <p className="text-muted">
          A real, throw-away slapd on this machine, made from a workspace’s newest revision and its dataset.
          It touches nothing outside its own folder, and ends with the console.
        </p>
        {slapd && 'missing' in slapd ? (
          <Callout tone="warn">
            <Prose text={slapd.missing} />
          </Callout>
        ) : (
          <div className="flex items-end gap-2">
            <Field label="Workspace" className="w-72">
              <Select value={workspaceId} onChange={({ target }) => setChosen(target.value)}>
                {workspaces.map(({ id, name }) => (
                  <option key={id} value={id}>
                    {name}
                  </option>
                ))}
              </Select>
            </Field>
            <Button
              icon={Play}
              busy={start.isPending}
              disabled={!workspaceId}
              onClick={() => workspaceId && start.mutate(workspaceId)}
            >
              Start a sandbox
            </Button>
          </div>
        )}
        <ErrorCallout error={start.error} />
      </div>
    </Panel>
  );
}
