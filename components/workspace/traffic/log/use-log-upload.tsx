'use client';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { NO_REQUESTS } from '@/lib/traffic/read-logs';
import { uploadTraffic } from '@/components/api/workspace/traffic';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Dialog, FormDialog } from '@/components/ui/Dialog';
import { Loading } from '@/components/ui/Loading';
import { Prose } from '@/components/ui/text/Prose';
import { Remarks } from '@/components/ui/text/Remarks';
import { describeLines } from '../sentences';
import { readInWorker } from './read-in-worker';
import { useAbort } from './use-abort';
import { WhatIsLost } from './WhatIsLost';

export const STAYS_IN_BROWSER =
  'The log is read in your browser and stays there. The workspace gets only a digest: each kind of request with its counts and some of its values, without passwords.';

function nameOf([first, ...others]: readonly File[]): string {
  return first && others.length === 0 ? first.name : countOf(others.length + 1, 'file');
}

function Reading({ read }: { read: Traffic }): ReactNode {
  return (
    <div>
      <Remarks notes={[describeLines(read), ...read.notes]} />
    </div>
  );
}

/** Reads log files and stores their digest. `dialog` shows the progress, and asks before traffic is replaced. */
export function useLogUpload(): { upload: (files: File[]) => void; dialog: ReactNode } {
  const { id, traffic, refresh } = useWorkspace();
  const [share, setShare] = useState(0);
  const [isStoring, setStoring] = useState(false);
  const stop = useAbort();
  const store = async (read: Traffic, signal: AbortSignal): Promise<void> => {
    await uploadTraffic(id, read, signal).finally(refresh);
    toast.success(`The traffic is stored: ${countOf(read.requests, 'request')}.`);
  };
  /** Gives the digest if it still needs the user's word. */
  const reading = useMutation({
    gcTime: 0,
    mutationFn: async (files: File[]): Promise<Traffic | undefined> => {
      const signal = stop.restart();
      setShare(0);
      setStoring(false);
      const read = await readInWorker(files, setShare, signal);
      if (read.requests === 0 || traffic) return read;
      setStoring(true);
      await store(read, signal);
    },
  });
  const close = (): void => {
    stop.abort();
    reading.reset();
  };
  const upload = (files: File[]): void => void (files.length > 0 && reading.mutate(files));

  const { data: read, error, isPending, variables: files = [] } = reading;
  const unchanged = traffic ? 'The workspace keeps the traffic that it has.' : 'Nothing was stored.';
  let dialog: ReactNode;
  if (isPending) {
    dialog = (
      <Dialog title={`Reading ${nameOf(files)}`} description={STAYS_IN_BROWSER} onClose={close}>
        <Loading
          label={isStoring ? 'Storing the digest…' : 'Reading…'}
          progress={isStoring ? undefined : share}
          onCancel={close}
        />
      </Dialog>
    );
  } else if (error) {
    dialog = (
      <Dialog title="The log was not taken" description={unchanged} onClose={close}>
        <ErrorCallout error={error} />
      </Dialog>
    );
  } else if (read?.requests === 0) {
    dialog = (
      <Dialog title={`No requests in ${nameOf(files)}`} description={unchanged} onClose={close}>
        <Callout tone="warn">
          <Prose text={NO_REQUESTS} />
        </Callout>
        <Reading read={read} />
      </Dialog>
    );
  } else if (read) {
    dialog = (
      <FormDialog
        title="Replace the traffic?"
        description={`There are ${countOf(read.requests, 'request')} of ${countOf(read.clients.length, 'client')} in ${nameOf(files)}. To keep the old ones too, choose the old and the new logs together.`}
        submitLabel="Replace traffic"
        onSubmit={() => store(read, stop.restart())}
        onClose={close}
      >
        <Reading read={read} />
        <WhatIsLost />
      </FormDialog>
    );
  }
  return { upload, dialog };
}
