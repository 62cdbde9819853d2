import { NEVER_STALE } from '@/components/ui/never-stale';
import { useQuery } from '@tanstack/react-query';
import { Copy, Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { sourceFromText } from '@/lib/config/source';
import { draftId } from '@/components/shared/draft/draft-id';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { copyText } from '@/components/ui/CopyButton';
import { Dialog } from '@/components/ui/Dialog';
import { downloadFile } from '@/components/ui/download';
import { Textarea } from '@/components/ui/forms/Field';
import { Loading } from '@/components/ui/Loading';
import { Prose } from '@/components/ui/text/Prose';
import { askChanges } from './ask-changes';

export function CopyAsLdifDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { id, base, draft, canEdit } = useWorkspace();
  const { data, error } = useQuery({
    ...NEVER_STALE,
    queryKey: ['draft as LDIF', id, base.number, draftId(draft)],
    queryFn: ({ signal }) =>
      askChanges(signal, (changes) => changes.draftAsChangeFile(base, draft, !canEdit)),
  });
  return (
    <Dialog
      wide
      title="Copy as LDIF"
      description={`What your draft changes, for ldapmodify or Ansible. It fits a server that runs revision ${base.number}, with the same order of databases and overlays.`}
      onClose={onClose}
    >
      <ErrorCallout error={error} />
      {!data && !error && <Loading label="Working out the change…" />}
      {data?.refusals.map(({ message }) => (
        <Callout key={message} tone="danger">
          <Prose text={`A running slapd cannot take this change. ${message}`} />
        </Callout>
      ))}
      {data?.cautions.map((note) => (
        <Callout key={note} tone="warn">
          <Prose text={note} />
        </Callout>
      ))}
      {data?.ldif === '' && data.refusals.length === 0 && (
        <Callout>
          There is nothing to send: for slapd, the draft means the same as revision {base.number}.
        </Callout>
      )}
      {data?.ldif && (
        <>
          <Textarea
            readOnly
            aria-label="LDIF"
            wrap="off"
            className="shrink-0"
            rows={Math.min(data.ldif.split('\n').length, 20)}
            value={data.ldif}
          />
          <div className="flex flex-wrap items-center justify-end gap-2">
            <p className="min-w-48 flex-1 text-xs text-muted">
              {canEdit ? 'A changed password stands in it as it does in the draft.' : 'It holds no secret.'}
            </p>
            <Button icon={Download} onClick={() => downloadFile(sourceFromText('change.ldif', data.ldif))}>
              Download
            </Button>
            <Button variant="primary" icon={Copy} onClick={() => void copyText(data.ldif)}>
              Copy
            </Button>
          </div>
        </>
      )}
    </Dialog>
  );
}
