import { Equal } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { findRenames } from '@/lib/workspace/find-renames';
import { lineEndsOf, toEditorText } from '@/lib/workspace/line-ends';
import { changedFiles, fileAt, type FileChange, type Snapshot } from '@/lib/workspace/snapshot';
import { useAccount } from '@/components/shared/account/use-account';
import { DiffView } from '@/components/shared/monaco/TextViews';
import { Badge } from '@/components/ui/Badge';
import { Select } from '@/components/ui/forms/Field';
import { EmptyState } from '@/components/ui/layout/EmptyState';

function changeOf(what: string, before: string, after: string): string[] {
  return before === after ? [] : [`${what}: ${before} → ${after}`];
}

/** A renamed file is compared with its old text, so that an edit to it shows. */
function changesAcrossRenames(before: Snapshot, after: Snapshot): FileChange[] {
  const renames = findRenames(before, after);
  const oldFiles = new Map([...renames].map(([old, path]) => [path, fileAt(before, old)]));
  return changedFiles(before, after)
    .filter(({ path }) => !renames.has(path))
    .map((change) => ({ ...change, before: change.before ?? oldFiles.get(change.path) }));
}

/** What a diff of the text would not show. */
function hiddenChanges({ before, after }: FileChange): string[] {
  if (!before || !after) return [before ? 'File removed' : 'File added'];
  const isOnlyEnds = before.text !== after.text && toEditorText(before.text) === toEditorText(after.text);
  const ends = changeOf('Line ends', lineEndsOf(before.text), lineEndsOf(after.text));
  return [
    ...changeOf('Renamed', before.path, after.path),
    ...changeOf('Encoding', before.encoding, after.encoding),
    ...(isOnlyEnds && ends.length === 0 ? ['Only line ends differ'] : ends),
  ];
}

interface SnapshotDiffProps {
  before: Snapshot;
  after: Snapshot;
  /** One column and little context, for a change that only adds lines. */
  isInline?: boolean;
}

/** Fills its flex column with the changes from one snapshot to another, a file at a time. */
export function SnapshotDiff({ before, after, isInline }: SnapshotDiffProps): ReactNode {
  const changes = useMemo(() => changesAcrossRenames(before, after), [before, after]);
  const { canEdit } = useAccount();
  const [chosenPath, setChosenPath] = useState(after.mainPath);
  const shown = changes.find(({ path }) => path === chosenPath) ?? changes[0];
  const notes = [
    ...changeOf('OpenLDAP', before.release, after.release),
    ...changeOf('Main file', before.mainPath, after.mainPath),
    ...(shown ? hiddenChanges(shown) : []),
  ];
  return (
    <section aria-label="Changes" className="flex min-h-0 min-w-0 flex-1 flex-col bg-surface">
      <div className="flex min-h-10 flex-wrap items-center gap-2 border-b px-3 py-1 text-xs">
        <span className="text-muted">
          {countOf(changes.length, 'file')} changed{!canEdit && ', as far as viewers can see'}
        </span>
        {changes.length === 1 && <span className="font-mono">{shown?.path}</span>}
        {changes.length > 1 && (
          <Select
            aria-label="File"
            className="font-mono"
            value={shown?.path}
            onChange={({ target }) => setChosenPath(target.value)}
          >
            {changes.map(({ path }) => (
              <option key={path}>{path}</option>
            ))}
          </Select>
        )}
        {notes.map((note) => (
          <Badge key={note} tone="accent">
            {note}
          </Badge>
        ))}
      </div>
      {shown ? (
        <DiffView
          path={shown.path}
          before={shown.before?.text ?? ''}
          after={shown.after?.text ?? ''}
          isInline={isInline}
        />
      ) : (
        <EmptyState
          icon={Equal}
          title={canEdit ? 'The files are the same' : 'No change that viewers can see'}
        >
          {canEdit ? 'Every byte matches.' : 'Secrets and comments are hidden from viewers, and may differ.'}
        </EmptyState>
      )}
    </section>
  );
}

/** The same in a dialog, which has no height of its own to fill. */
export function FramedDiff(props: SnapshotDiffProps): ReactNode {
  return (
    <div className="flex h-[42vh] shrink-0 overflow-hidden rounded-lg border">
      <SnapshotDiff {...props} />
    </div>
  );
}
