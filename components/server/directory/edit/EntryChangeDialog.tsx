import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { clearPasswordIn, withoutClearPassword } from '@/lib/ldap/edit/passwords';
import type { Change } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Parsed } from '@/lib/ldap/parsed';
import { setEntryPassword } from '@/components/api/server/entries';
import { useDiscardQuestion } from '@/components/shared/connection/use-discard-question';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { ChangeRefusedError } from '../live-directory';
import { RefusalCallout } from '../RefusalCallout';
import { useLiveDirectory } from '../use-live-directory';

interface EntryChangeDialogProps {
  title: string;
  description: string;
  /** The change that the form describes, or what the form still lacks. */
  change: Parsed<Change>;
  isDirty: boolean;
  write: (change: Change) => Promise<void>;
  /** Carries the edit over to the entry as it is now, and says whether the user must look at the form again. */
  rebase?: () => Promise<boolean>;
  /** Shown with both the form and the LDIF. */
  notice?: ReactNode;
  onClose: () => void;
  children: ReactNode;
}

async function setTypedPassword(serverId: string, change: Change): Promise<void> {
  const password = clearPasswordIn(change);
  if (password === undefined) return;
  await setEntryPassword(serverId, { dn: change.dn, password }).catch(({ message }: Error) => {
    const description = `${message} Choose Set password under More actions.`;
    toast.error('The entry is written, but not its password', {
      description,
      duration: Infinity,
      closeButton: true,
    });
  });
}

/** Moves the focus to the LDIF, since Write replaces the Review button and a second Enter must not press it. */
function takeFocus(ldif: HTMLElement | null): void {
  ldif?.focus();
}

/** Shows a form, then its LDIF for review, and then writes it. If anything fails, the form keeps what was typed. */
export function EntryChangeDialog(props: EntryChangeDialogProps): ReactNode {
  const { title, description, change, isDirty, rebase, onClose } = props;
  const [isReviewing, setReviewing] = useState(false);
  const { directory, refresh } = useLiveDirectory();
  const write = useMutation({
    mutationFn: async (typed: Change) => {
      await props.write(withoutClearPassword(typed));
      await setTypedPassword(directory.serverId, typed);
      refresh();
    },
    onSuccess: onClose,
  });
  const rebasing = useMutation({
    mutationFn: async () => rebase?.(),
    onSuccess: (needsLook) => {
      write.reset();
      if (needsLook) setReviewing(false);
    },
  });
  const { leave, question } = useDiscardQuestion(isDirty, onClose);
  const isStale = write.error instanceof ChangeRefusedError && write.error.outcome.status === 'stale';
  // A refusal stays while the form is corrected, but says nothing of the next LDIF.
  const review = (): void => {
    if (!isStale) write.reset();
    setReviewing(true);
  };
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
          {formatChange(withoutClearPassword(reviewed))}
        </pre>
      ) : (
        props.children
      )}
      {reviewed && clearPasswordIn(reviewed) !== undefined && (
        <Callout>Your password replaces this random stand-in at once, and the server hashes it.</Callout>
      )}
      {props.notice}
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
            <Button variant="primary" disabled={!change.ok} onClick={review}>
              Review LDIF
            </Button>
          </>
        )}
      </div>
      {question}
    </Dialog>
  );
}
