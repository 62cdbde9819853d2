import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useEffectEvent, type ReactNode } from 'react';
import type { Rows } from './live-directory';

/** Stands in the last row, and loads more as soon as that scrolls into view. */
export function MoreRows({ rows, queryKey }: { rows: Rows; queryKey: readonly unknown[] }): ReactNode {
  const client = useQueryClient();
  const load = useEffectEvent(() => {
    rows.extend?.();
    void client.refetchQueries({ queryKey, exact: true }, { cancelRefetch: false });
  });
  useEffect(() => load(), []);
  return <span className="ml-auto shrink-0 text-xs text-muted">Loading more…</span>;
}
