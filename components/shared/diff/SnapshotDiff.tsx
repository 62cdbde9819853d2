import { Equal } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { lineEndsOf, toEditorText } from '@/lib/workspace/line-ends';
import { changedFiles, type FileChange, type Snapshot } from '@/lib/workspace/snapshot';
import { DiffView } from '@/components/shared/monaco/TextViews';
import { Badge } from '@/components/ui/Badge';
import { Select } from '@/components/ui/forms/Field';
import { EmptyState } from '@/components/ui/layout/EmptyState';

function changeOf(what: string, before: string, after: string): string[] {
  return before === after ? [] : [`${what}: ${before} → ${after}`];
}

/** What a diff of the text would not show. */
function hiddenChanges({ before, after }: FileChange): string[] {
  if (!before || !after) return [before ? 'File removed' : 'File added'];
  const isOnlyEnds = before.text !== after.text && toEditorText(before.text) === toEditorText(after.text);
  const ends = changeOf('Line ends', lineEndsOf(before.text), lineEndsOf(after.text));
  return [
    ...changeOf('Encoding', before.encoding, after.encoding),
    ...(isOnlyEnds && ends.length === 0 ? ['Only line ends differ'] : ends),
  ];
}

/** Fills its flex column with the changes from one snapshot to another, a file at a time. */
export function SnapshotDiff({ before, after }: { before: Snapshot; after: Snapshot }): ReactNode {
  const changes = useMemo(() => changedFiles(before, after), [before, after]);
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
        <span className="text-muted">{countOf(changes.length, 'file')} changed</span>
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
        <DiffView path={shown.path} before={shown.before?.text ?? ''} after={shown.after?.text ?? ''} />
      ) : (
        <EmptyState icon={Equal} title="The files are the same">
          Every byte matches.
        </EmptyState>
      )}
    </section>
  );
}

/** The same in a dialog, which has no height of its own to fill. */
export function FramedDiff(props: { before: Snapshot; after: Snapshot }): ReactNode {
  return (
    <div className="flex h-[42vh] shrink-0 overflow-hidden rounded-lg border">
      <SnapshotDiff {...props} />
    </div>
  );
}
