import { useMutation } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import type { Change } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Parsed } from '@/lib/ldap/parsed';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Dialog, FormDialog } from '@/components/ui/Dialog';
import { ChangeRefusedError } from '../live-directory';
import { RefusalCallout } from '../RefusalCallout';

interface EntryChangeDialogProps {
  title: string;
  description: string;
  /** The change that the form describes, or what the form still lacks. */
  change: Parsed<Change>;
  isDirty: boolean;
  write: (change: Change) => Promise<void>;
  /** Carries the edit over to the entry as it is now. */
  rebase?: () => Promise<void>;
  onClose: () => void;
  children: ReactNode;
}

function warnOfLeaving(): () => void {
  const warn = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', warn);
  return () => removeEventListener('beforeunload', warn);
}

/** Moves the focus to the LDIF, since Write replaces the Review button and a second Enter must not press it. */
function takeFocus(ldif: HTMLElement | null): void {
  ldif?.focus();
}

/** Shows a form, then its LDIF for review, and then writes it. If anything fails, the form keeps what was typed. */
export function EntryChangeDialog(props: EntryChangeDialogProps): ReactNode {
  const { title, description, change, isDirty, rebase, onClose } = props;
  const [isReviewing, setReviewing] = useState(false);
  const [isLeaving, setLeaving] = useState(false);
  const write = useMutation({ mutationFn: props.write, onSuccess: onClose });
  const rebasing = useMutation({ mutationFn: async () => rebase?.(), onSuccess: () => write.reset() });
  useEffect(() => (isDirty ? warnOfLeaving() : undefined), [isDirty]);
  const leave = (): void => (isDirty ? setLeaving(true) : onClose());
  const isStale = write.error instanceof ChangeRefusedError && write.error.outcome.status === 'stale';
  const reviewed = isReviewing && change.ok ? change.value : undefined;

  return (
    <Dialog wide title={title} description={description} onClose={leave}>
      {reviewed ? (
        <pre
          ref={takeFocus}
          role="region"
          aria-label="LDIF"
          tabIndex={0}
          className="min-h-0 overflow-auto rounded-md border bg-canvas p-3 font-mono text-xs"
        >
          {formatChange(reviewed)}
        </pre>
      ) : (
        props.children
      )}
      {isStale && rebase ? (
        <Callout
          tone="danger"
          action={
            <Button size="sm" busy={rebasing.isPending} onClick={() => rebasing.mutate()}>
              Redo my edit on their version
            </Button>
          }
        >
          {(rebasing.error ?? write.error)?.message}
        </Callout>
      ) : (
        <RefusalCallout error={write.error} />
      )}
      <div className="flex items-center justify-end gap-2">
        {!change.ok && <p className="mr-auto text-muted">{change.error.message}</p>}
        {reviewed ? (
          <>
            <Button onClick={() => setReviewing(false)}>Back</Button>
            <Button variant="primary" busy={write.isPending} onClick={() => write.mutate(reviewed)}>
              Write
            </Button>
          </>
        ) : (
          <>
            <Button onClick={leave}>Cancel</Button>
            <Button variant="primary" disabled={!change.ok} onClick={() => setReviewing(true)}>
              Review LDIF
            </Button>
          </>
        )}
      </div>
      {isLeaving && (
        <FormDialog
          title="Discard your edit?"
          description="It has not been written."
          submitLabel="Discard"
          submitVariant="danger"
          onSubmit={onClose}
          onClose={() => setLeaving(false)}
        />
      )}
    </Dialog>
  );
}
