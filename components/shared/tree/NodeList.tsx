'use client';
import { clsx } from 'clsx';
import { ChevronRight } from 'lucide-react';
import { useEffect, useId, useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { DirectoryNode } from '@/lib/ldap/dataset/directory';
import { leadingRdn, parentDn, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { VirtualList } from '@/components/ui/layout/VirtualList';
import { DnText } from '@/components/ui/text/DnText';
import { readableDn } from '@/components/ui/text/readable-dn';
import { EntryIcon } from './EntryIcon';
import type { TreeRow } from './use-tree-rows';

const ROW_HEIGHT = 26;
const INDENT = 16;
const PAGE = 20;

export interface NodeSelection {
  selected: NormalDn | undefined;
  onSelect: (node: DirectoryNode) => void;
  /** Shown at the end of each row in view. */
  detail?: (node: DirectoryNode) => ReactNode;
}

interface NodeListProps extends NodeSelection {
  label: string;
  rows: readonly TreeRow[];
  /** Without it, the list is flat. */
  onToggle?: (dn: NormalDn) => void;
}

/** Entries as a tree or a flat list, worked with the arrow keys. */
export function NodeList({ label, rows, selected, onSelect, onToggle, detail }: NodeListProps): ReactNode {
  const id = useId();
  const current = rows.findIndex(({ node }) => node.normalDn === selected);

  // `selected` comes back through the URL a moment later, and a quick key must not start from the old row.
  const chosen = useRef(selected);
  useEffect(() => {
    chosen.current = selected;
  }, [selected]);
  const choose = (node: DirectoryNode): void => {
    chosen.current = node.normalDn;
    onSelect(node);
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const from = rows.findIndex(({ node }) => node.normalDn === chosen.current);
    const row = rows[from];
    const moves: Record<string, () => number> = {
      ArrowDown: () => from + 1,
      ArrowUp: () => from - 1,
      PageDown: () => from + PAGE,
      PageUp: () => from - PAGE,
      Home: () => 0,
      End: () => rows.length,
      ArrowRight: () => from + (row?.isOpen ? 1 : 0),
      ArrowLeft: () => {
        const parent = rows.findIndex(
          ({ node }) => chosen.current && node.normalDn === parentDn(chosen.current),
        );
        return parent < 0 ? from : parent;
      },
    };
    const move = moves[event.key];
    if (!move) return;
    event.preventDefault();
    if (row?.node.hasChildren && event.key === (row.isOpen ? 'ArrowLeft' : 'ArrowRight'))
      return onToggle?.(row.node.normalDn);
    const target = rows[Math.max(0, Math.min(rows.length - 1, move()))];
    if (target) choose(target.node);
  };

  return (
    <VirtualList
      role="tree"
      aria-label={label}
      aria-activedescendant={current < 0 ? undefined : `${id}-${current}`}
      items={rows}
      rowHeight={ROW_HEIGHT}
      reveal={current}
      onKeyDown={onKeyDown}
      className="flex-1 p-1"
    >
      {({ node, depth, isOpen }, index) => (
        <div
          id={`${id}-${index}`}
          role="treeitem"
          aria-level={depth + 1}
          aria-selected={index === current}
          aria-expanded={onToggle && node.hasChildren ? isOpen : undefined}
          onClick={() => {
            choose(node);
            if (node.hasChildren && (!isOpen || index === current)) onToggle?.(node.normalDn);
          }}
          style={{ paddingLeft: 4 + depth * INDENT }}
          className="flex h-full cursor-pointer items-center gap-1.5 rounded pr-2 select-none hover:bg-hover aria-selected:bg-accent-soft"
        >
          {onToggle && (
            <ChevronRight
              aria-hidden
              onClick={(event) => {
                event.stopPropagation();
                onToggle(node.normalDn);
              }}
              className={clsx(
                'size-4 shrink-0 text-faint',
                isOpen && 'rotate-90',
                !node.hasChildren && 'invisible',
              )}
            />
          )}
          <EntryIcon node={node} />
          <DnText dn={readableDn(depth === 0 ? node.dn : leadingRdn(node.dn))} />
          {node.hasChildren && (
            <span className="ml-1 text-xs text-faint tabular-nums empty:hidden">
              {node.childCount?.toLocaleString('en')}
            </span>
          )}
          {detail?.(node)}
        </div>
      )}
    </VirtualList>
  );
}
