import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import type { Revision } from '@/lib/services/workspaces/revisions';
import { mergeSnapshots } from '@/lib/workspace/merge';
import { revisionQuery } from '@/components/api/workspace/revisions';
import { FramedDiff } from '@/components/shared/diff/SnapshotDiff';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';

interface ConflictDialogProps {
  /** Both changed the same lines of this file, and the user must choose between them in the editor. */
  onClash: (path: string, line: number) => void;
  onMerged: (notes: readonly string[]) => void;
  onClose: () => void;
}

/** Either choice puts the draft on top of the newest revision, which stays in the history. */
export function ConflictDialog({ onClash, onMerged, onClose }: ConflictDialogProps): ReactNode {
  const { id, head, base, draft, canEdit, store } = useWorkspace();
  const { data: theirs, error } = useQuery(revisionQuery(id, head.number, canEdit));
  const merge = (newest: Revision): void => {
    const label = `revision ${newest.number} by ${newest.author}`;
    const { snapshot, conflicts, notes } = mergeSnapshots({ base, mine: draft, theirs: newest }, label);
    store.rebase(newest, snapshot);
    const [first] = conflicts;
    if (!first) return onMerged(notes);
    for (const note of notes) toast.warning(note, { duration: Infinity, closeButton: true });
    const paths = conflicts.map(({ path }) => path).join(', ');
    toast.warning(
      `You both changed the same lines of ${paths}. Keep what you want between the markers, then save.`,
      {
        duration: 15_000,
      },
    );
    onClash(first.path, first.line);
  };
  return (
    <Dialog
      wide
      title={`${head.author} saved revision ${head.number} while you were editing`}
      description={`Their text (“${head.message}”) is on the left, and your draft is on the right. Both are safe.`}
      onClose={onClose}
    >
      <ErrorCallout error={error} />
      {theirs && (
        <>
          <FramedDiff before={theirs} after={draft} />
          <div className="flex items-center gap-2">
            <p className="flex-1 text-xs text-muted">
              Nothing is saved yet, and their revision stays in the history either way.
            </p>
            <Button onClick={() => store.rebase(theirs, draft)}>Keep only mine</Button>
            <Button variant="primary" onClick={() => merge(theirs)}>
              Merge both
            </Button>
          </div>
        </>
      )}
    </Dialog>
  );
}
