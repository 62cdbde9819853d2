'use client';
import { useVirtualizer } from '@tanstack/react-virtual';
import { clsx } from 'clsx';
import { useEffect, useRef, type ComponentProps, type ReactNode } from 'react';

interface VirtualListProps<T> extends Omit<ComponentProps<'div'>, 'children'> {
  items: readonly T[];
  rowHeight: number;
  /** Rows may be higher than `rowHeight`, and are measured. */
  hasGrowingRows?: boolean;
  /** The index of a row to bring into view. */
  reveal?: number;
  children: (item: T, index: number) => ReactNode;
}

/** A scrolling list that renders only the rows in view. Its parent or `className` must bound its height. */
export function VirtualList<T>({
  items,
  rowHeight,
  hasGrowingRows = false,
  reveal = -1,
  children,
  className,
  ...rest
}: VirtualListProps<T>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  // eslint-disable-next-line react-hooks/incompatible-library -- nothing from it is passed to memoised code
  const virtualizer = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 8,
  });
  useEffect(() => {
    const { range } = virtualizer;
    const isNear = range && reveal >= range.startIndex - 1 && reveal <= range.endIndex + 1;
    if (reveal >= 0) virtualizer.scrollToIndex(reveal, { align: isNear ? 'auto' : 'center' });
  }, [reveal, virtualizer]);

  const rows = virtualizer.getVirtualItems();
  return (
    <div ref={scroller} tabIndex={0} className={clsx('min-h-0 overflow-y-auto', className)} {...rest}>
      <div style={{ height: virtualizer.getTotalSize(), paddingTop: rows[0]?.start }}>
        {rows.map(({ index }) => (
          <div
            key={index}
            data-index={index}
            ref={hasGrowingRows ? virtualizer.measureElement : undefined}
            style={hasGrowingRows ? { minHeight: rowHeight } : { height: rowHeight }}
          >
            {children(items[index] as T, index)}
          </div>
        ))}
      </div>
    </div>
  );
}
