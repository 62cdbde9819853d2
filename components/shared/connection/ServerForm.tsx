import { useMutation, useQueryClient } from '@tanstack/react-query';
import { PlugZap } from 'lucide-react';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import type { ServerInput } from '@/lib/services/servers/input';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { saveServer, SERVERS_KEY, STATUS_KEY, testServer } from '@/components/api/server/servers';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { AddressPanel, BindPanels } from './ServerFormPanels';
import { TestReport } from './TestReport';
import { supportsStartTls } from './transport';
import { useLeaveWarning } from './use-leave-warning';

interface ServerFormProps {
  /** Without it, a server is added. */
  serverId?: string;
  initial: ServerInput;
  /** The saved settings do not work at present. */
  isFailing?: boolean;
  onSaved: (server: ServerSummary) => void;
}

export function ServerForm({ serverId, initial, isFailing, onSaved }: ServerFormProps): ReactNode {
  const client = useQueryClient();
  const [value, setValue] = useState(initial);
  const body = { ...value, startTls: value.startTls && supportsStartTls(value.url) };
  const [saved, setSaved] = useState(initial);
  const isDirty = JSON.stringify(value) !== JSON.stringify(saved);
  useLeaveWarning(isDirty, 'Discard these settings? They have not been saved.');
  const test = useMutation({
    mutationFn: (again: boolean) => testServer(body, serverId, again),
    // The notice about this server must be as new as the report.
    onSuccess: () => !isDirty && client.invalidateQueries({ queryKey: [STATUS_KEY, serverId] }),
  });
  const dropSuccess = useEffectEvent(() => !isDirty && test.data?.data.ok && test.reset());
  useEffect(() => {
    if (isFailing) dropSuccess();
  }, [isFailing]);
  const success =
    serverId !== undefined && isDirty ? 'These settings work. Save them to use them' : 'It works';
  const sendAgain = (): void => test.mutate(true);
  const save = useMutation({
    mutationFn: () => saveServer(body, serverId),
    onSuccess: async (server) => {
      setSaved(value);
      await client.invalidateQueries({ queryKey: SERVERS_KEY });
      onSaved(server);
    },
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
          onClick={({ currentTarget }) => currentTarget.form?.reportValidity() && test.mutate(false)}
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
          <TestReport
            title="Test"
            diagnosis={test.data.data}
            success={test.data.config?.ok === false ? 'The entries work, but cn=config does not' : success}
            isUsedForConfig={!value.configBind}
            onSendAgain={sendAgain}
          />
          {test.data.config && (
            <TestReport
              title="Test of cn=config"
              diagnosis={test.data.config}
              success={test.data.data.ok ? success : 'cn=config works, but the entries do not'}
              onSendAgain={sendAgain}
            />
          )}
        </div>
      )}
    </form>
  );
}

function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}
