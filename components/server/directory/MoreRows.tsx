import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useEffectEvent, type ReactNode } from 'react';
import type { EntryRows } from './live-directory';

/** Shown in the last row. It loads more rows as soon as it scrolls into view. */
export function MoreRows({ rows, queryKey }: { rows: EntryRows; queryKey: readonly unknown[] }): ReactNode {
  const client = useQueryClient();
  const load = useEffectEvent(() => {
    rows.extend?.();
    void client.refetchQueries({ queryKey, exact: true }, { cancelRefetch: false });
  });
  useEffect(() => load(), []);
  return <span className="ml-auto shrink-0 text-xs text-muted">Loading more…</span>;
}
