import { clsx } from 'clsx';
import { useState, type ReactNode } from 'react';
import type { RevisionSummary } from '@/lib/services/workspaces/revisions';
import { Badge } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { formatTime } from '@/components/ui/text/format';

const PAGE_SIZE = 100;

/** A revision's number, or the unsaved draft. */
export type Version = number | 'draft';

interface TimelineItemProps {
  title: string;
  isChosen: boolean;
  onChoose: () => void;
  children: ReactNode;
}

function TimelineItem({ title, isChosen, onChoose, children }: TimelineItemProps): ReactNode {
  return (
    <li className="relative before:absolute before:inset-y-0 before:left-4.25 before:border-l before:border-line-strong first:before:top-4 last:before:h-4 only:before:hidden">
      <button
        type="button"
        aria-current={isChosen}
        onClick={onChoose}
        className={clsx(
          'block w-full py-2 pr-3 pl-8 text-left',
          isChosen ? 'bg-accent-soft' : 'hover:bg-hover',
        )}
      >
        <span
          className={clsx(
            'absolute top-3.5 left-3.25 size-2.25 rounded-full',
            isChosen ? 'bg-accent' : 'bg-line-strong',
          )}
        />
        <span className="line-clamp-3 font-medium wrap-anywhere">{title}</span>
        <span className="flex flex-wrap items-center gap-x-1.5 text-xs text-muted">{children}</span>
      </button>
    </li>
  );
}

interface TimelineProps {
  revisions: readonly RevisionSummary[];
  /** The revision that an unsaved draft began from, if there is such a draft. */
  draftBase?: number;
  chosen: Version;
  onChoose: (version: Version) => void;
}

export function Timeline({ revisions, draftBase, chosen, onChoose }: TimelineProps): ReactNode {
  const [count, setCount] = useState(PAGE_SIZE);
  return (
    <>
      <ol>
        {draftBase !== undefined && (
          <TimelineItem title="Your draft" isChosen={chosen === 'draft'} onChoose={() => onChoose('draft')}>
            Unsaved changes to revision {draftBase}
          </TimelineItem>
        )}
        {revisions.slice(0, count).map(({ number, message, author, createdAt, origin }) => (
          <TimelineItem
            key={number}
            title={message}
            isChosen={chosen === number}
            onChoose={() => onChoose(number)}
          >
            <span>
              #{number} · {author} · <span className="whitespace-nowrap">{formatTime(createdAt)}</span>
            </span>
            {origin !== 'saved' && origin !== 'imported' && (
              <Badge tone={origin === 'drift' || origin === 'reverted' ? 'warn' : 'neutral'}>{origin}</Badge>
            )}
          </TimelineItem>
        ))}
      </ol>
      {revisions.length > count && (
        <Button className="m-3" onClick={() => setCount(count + PAGE_SIZE)}>
          Show older revisions
        </Button>
      )}
    </>
  );
}
