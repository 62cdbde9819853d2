'use client';

import { useMutation } from '@tanstack/react-query';
import { Upload } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { uploadDataset } from '@/components/api/workspace/datasets';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import type { ButtonVariant } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { FileButton } from '@/components/ui/forms/FileButton';
import { Loading } from '@/components/ui/Loading';

/** The button that replaces the dataset, with its progress and its errors. Viewers get nothing. */
export function DatasetUpload({ variant }: { variant?: ButtonVariant }): ReactNode {
  const { id, canEdit, dataset, refresh } = useWorkspace();
  const [sent, setSent] = useState(0);
  const upload = useMutation({
    mutationFn: async ({ file, stop }: { file: File; stop: AbortController }) => {
      setSent(0);
      await uploadDataset(id, file, { onProgress: setSent, signal: stop.signal });
      await refresh();
      toast.success(`${file.name} is now the dataset.`);
    },
  });
  const close = (): void => {
    upload.variables?.stop.abort();
    upload.reset();
  };
  if (!canEdit) return null;
  return (
    <>
      <FileButton
        pick="file"
        icon={Upload}
        variant={variant}
        onFiles={([file]) => file && upload.mutate({ file, stop: new AbortController() })}
      >
        {dataset ? 'Replace dataset' : 'Upload LDIF'}
      </FileButton>
      {upload.isPending && (
        <Dialog
          title={`Uploading ${upload.variables.file.name}`}
          description="Nothing changes until the whole file has been checked."
          onClose={close}
        >
          <Loading
            label={sent < 1 ? 'Sending…' : 'Reading the entries…'}
            progress={sent < 1 ? sent : undefined}
            onCancel={close}
          />
        </Dialog>
      )}
      {upload.isError && (
        <Dialog
          title="The dataset was not changed"
          description="Mend the file, then upload it again."
          onClose={close}
        >
          <ErrorCallout error={upload.error} />
        </Dialog>
      )}
    </>
  );
}
