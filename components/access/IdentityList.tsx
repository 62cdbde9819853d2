'use client';
import type { ReactNode } from 'react';
import { readableDn } from '../directory/readable-dn';
import { DnText } from '../ui/DnText';
import { VirtualList } from '../ui/VirtualList';

const ROW_HEIGHT = 22;
/** The half row shows that the list scrolls. */
const ROWS_IN_VIEW = 6.5;

/** Identities, each of which opens the path that decided for it. */
export function IdentityList({
  dns,
  onOpen,
}: {
  dns: readonly string[];
  onOpen: (dn: string) => void;
}): ReactNode {
  return (
    <VirtualList
      role="group"
      aria-label="Identities"
      tabIndex={-1}
      items={dns}
      rowHeight={ROW_HEIGHT}
      style={{ height: Math.min(dns.length, ROWS_IN_VIEW) * ROW_HEIGHT }}
    >
      {(dn) => (
        <button
          type="button"
          aria-label={dn || 'anonymous'}
          onClick={() => onOpen(dn)}
          className="flex h-full max-w-full items-center hover:text-accent hover:underline"
        >
          <DnText dn={readableDn(dn) || 'anonymous'} />
        </button>
      )}
    </VirtualList>
  );
}
