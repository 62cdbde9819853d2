import type { ReactNode } from 'react';
import type { LineNote } from '@/lib/language/rewrites';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { Badge, type Tone } from '@/components/ui/Badge';
import { Prose } from '@/components/ui/text/Prose';

const MAX_NOTES = 200;

interface NoteListProps {
  title: string;
  tone?: Tone;
  notes: readonly LineNote[];
  /** The lines are not those of the draft, so they cannot be links to it. */
  isOfNewText?: boolean;
}

export function NoteList({ title, tone, notes, isOfNewText }: NoteListProps): ReactNode {
  if (notes.length === 0) return null;
  return (
    <section aria-label={title} className="p-3">
      <h2 className="mb-1 flex items-center gap-2 font-semibold">
        {title} <Badge tone={tone}>{notes.length}</Badge>
      </h2>
      <ul className="divide-y">
        {notes.slice(0, MAX_NOTES).map((note, index) => (
          <li key={index} className="flex items-start justify-between gap-3 py-1.5">
            <span className="min-w-0 wrap-anywhere">
              <Prose text={note.message} />
            </span>
            {isOfNewText ? (
              <span title={note.file} className="shrink-0 text-xs leading-5 text-muted">
                new line {note.line}
              </span>
            ) : (
              <LineLink place={note} />
            )}
          </li>
        ))}
      </ul>
      {notes.length > MAX_NOTES && (
        <p className="text-muted">These are the first {MAX_NOTES}. The command line prints all.</p>
      )}
    </section>
  );
}
