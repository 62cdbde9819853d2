'use client';
import { clsx } from 'clsx';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { Button } from '../Button';

const MORE_AT_ONCE = 100;

interface FirstOfProps<T> {
  items: readonly T[];
  count: number;
  /** For the line with the button. */
  className?: string;
  children: (shown: readonly T[]) => ReactNode;
}

/** The start of a list that may be too long to draw, and a button that shows more of it. */
export function FirstOf<T>({ items, count, className, children }: FirstOfProps<T>): ReactNode {
  const [shown, setShown] = useState(count);
  const left = items.length - shown;
  return (
    <>
      {children(items.slice(0, shown))}
      {left > 0 && (
        <div className={clsx('px-1 py-1', className)}>
          <Button size="sm" variant="ghost" onClick={() => setShown(shown + MORE_AT_ONCE)}>
            Show {left > MORE_AT_ONCE && `${MORE_AT_ONCE} of `}
            {countOf(left, 'more', 'more')}
          </Button>
        </div>
      )}
    </>
  );
}
