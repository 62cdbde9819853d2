'use client';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { serversQuery } from '@/components/api/server/servers';
import { takeTraffic } from '@/components/api/workspace/traffic';
import { warnOfGaps } from '@/components/shared/connection/snapshot-warnings';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Dialog, FormDialog } from '@/components/ui/Dialog';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { Loading } from '@/components/ui/Loading';
import { useAbort } from './use-abort';
import { WhatIsLost } from './WhatIsLost';

const HEADING = {
  title: 'Read from a server’s accesslog',
  description:
    'The console searches the accesslog database with your bind, and keeps a digest. Only the operations that the overlay is set to log are in it.',
};

export function AccesslogDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { id, traffic, refresh } = useWorkspace();
  const { data: servers, error } = useQuery(serversQuery);
  const stop = useAbort();
  const submit = async (form: FormData): Promise<void> => {
    const base = formText(form, 'base').trim() || undefined;
    const body = { workspaceId: id, base, days: Number(formText(form, 'days')) || undefined };
    const taken = await takeTraffic(formText(form, 'server'), body, stop.restart()).finally(refresh);
    if (taken.complete) toast.success('The accesslog is now the traffic.');
    else warnOfGaps('The accesslog was read only in part.', taken);
  };
  if (!servers?.length)
    return (
      <Dialog {...HEADING} onClose={onClose}>
        <ErrorCallout error={error} />
        {!servers && !error && <Loading />}
        {servers && (
          <Callout>
            No server is connected. An administrator can add one under Servers. Or export the accesslog
            database with slapcat, and choose that file as the log.
          </Callout>
        )}
      </Dialog>
    );
  return (
    <FormDialog
      {...HEADING}
      submitLabel={traffic ? 'Replace traffic' : 'Read accesslog'}
      onSubmit={submit}
      onClose={onClose}
    >
      <Field label="Server">
        <Select name="server" defaultValue={servers.find(({ workspaceId }) => workspaceId === id)?.id}>
          {servers.map((server) => (
            <option key={server.id} value={server.id}>
              {server.name}
            </option>
          ))}
        </Select>
      </Field>
      <div className="flex gap-3">
        <Field label="Suffix of the accesslog" className="flex-1">
          <Input mono name="base" placeholder="every log of the server" />
        </Field>
        <Field label="Last days" className="w-24">
          <Input name="days" type="number" min={1} max={3650} placeholder="all" />
        </Field>
      </div>
      <WhatIsLost />
    </FormDialog>
  );
}
