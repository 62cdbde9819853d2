'use client';
import type { ReactNode } from 'react';
import { moveFocusByArrows } from '@/components/ui/hooks/arrow-focus';
import { VirtualList } from '@/components/ui/layout/VirtualList';
import { DnText } from '@/components/ui/text/DnText';
import { readableDn } from '@/components/ui/text/readable-dn';

const ROW_HEIGHT = 22;
/** The half row shows that the list scrolls. */
const ROWS_IN_VIEW = 6.5;

interface IdentityListProps {
  label?: string;
  dns: readonly string[];
  /** What the empty DN stands for. */
  emptyDn?: string;
  rowsInView?: number;
  /** Opens the path that decided for an identity. */
  onOpen?: (dn: string) => void;
}

export function IdentityList({
  label = 'Identities',
  dns,
  emptyDn = 'anonymous',
  rowsInView = ROWS_IN_VIEW,
  onOpen,
}: IdentityListProps): ReactNode {
  const isLong = dns.length > rowsInView;
  return (
    <VirtualList
      role="group"
      aria-label={label}
      tabIndex={isLong ? 0 : -1}
      onKeyDown={moveFocusByArrows}
      items={dns}
      rowHeight={ROW_HEIGHT}
      style={{ height: Math.min(dns.length, rowsInView) * ROW_HEIGHT }}
    >
      {(dn) => {
        const text = <DnText dn={readableDn(dn) || emptyDn} />;
        if (!onOpen) return <div className="flex h-full items-center">{text}</div>;
        return (
          <button
            type="button"
            tabIndex={isLong ? -1 : 0}
            aria-label={dn || emptyDn}
            onClick={() => onOpen(dn)}
            className="flex h-full max-w-full items-center hover:text-accent hover:underline"
          >
            {text}
          </button>
        );
      }}
    </VirtualList>
  );
}
