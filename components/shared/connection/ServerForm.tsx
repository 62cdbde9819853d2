import { useMutation, useQueryClient } from '@tanstack/react-query';
import { PlugZap } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ServerInput } from '@/lib/services/servers/input';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { saveServer, SERVERS_KEY, testServer } from '@/components/api/server/servers';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { AddressPanel, BindPanels } from './ServerFormPanels';
import { TestReport } from './TestReport';
import { supportsStartTls } from './transport';

interface ServerFormProps {
  /** Without it, a server is added. */
  serverId?: string;
  initial: ServerInput;
  onSaved: (server: ServerSummary) => void;
}

export function ServerForm({ serverId, initial, onSaved }: ServerFormProps): ReactNode {
  const client = useQueryClient();
  const [value, setValue] = useState(initial);
  const body = { ...value, startTls: value.startTls && supportsStartTls(value.url) };
  const test = useMutation({ mutationFn: () => testServer(body, serverId) });
  const save = useMutation({
    mutationFn: () => saveServer(body, serverId),
    onSuccess: (server) => client.invalidateQueries({ queryKey: SERVERS_KEY }).then(() => onSaved(server)),
  });
  const change = (part: Partial<ServerInput>): void => {
    setValue((before) => ({ ...before, ...part }));
    // The result of an earlier test or save does not apply to the changed settings.
    test.reset();
    save.reset();
  };
  return (
    <form
      className="flex flex-col gap-4"
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate();
      }}
    >
      <div className="grid items-start gap-4 lg:grid-cols-2">
        <AddressPanel value={value} change={change} />
        <BindPanels value={value} change={change} saved={serverId === undefined ? undefined : initial} />
      </div>
      <div className="flex justify-end gap-2">
        <Button
          icon={PlugZap}
          busy={test.isPending}
          onClick={({ currentTarget }) => currentTarget.form?.reportValidity() && test.mutate()}
        >
          Test connection
        </Button>
        <Button type="submit" variant="primary" busy={save.isPending}>
          {serverId === undefined ? 'Add server' : 'Save'}
        </Button>
      </div>
      <ErrorCallout error={save.error ?? test.error} />
      {test.data && (
        <div ref={bringIntoView} className="flex flex-col gap-4">
          <TestReport title="Test" diagnosis={test.data.data} />
          {test.data.config && <TestReport title="Test of cn=config" diagnosis={test.data.config} />}
        </div>
      )}
    </form>
  );
}

function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}
