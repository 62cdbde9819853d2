// A review's grants as the cells of a table.
import { valueAt } from '@/lib/base/memo';
import type { Grant } from '../grants/types';

export type GrantsAt<T = Grant> = (row: string, column: string) => readonly T[];

export function cellsOf<T extends Pick<Grant, 'row' | 'column'>>(grants: readonly T[]): GrantsAt<T> {
  const rows = new Map<string, Map<string, T[]>>();
  for (const grant of grants) {
    const cells = valueAt(rows, grant.row, () => new Map<string, T[]>());
    valueAt(cells, grant.column, () => []).push(grant);
  }
  return (row, column) => rows.get(row)?.get(column) ?? [];
}

/** Whether what everybody signed in has holds for a row with these rights of its own. */
export function buildsOnUsers(
  { kind }: { readonly kind: string },
  own: readonly Pick<Grant, 'isByActingAs'>[],
): boolean {
  return kind !== 'anonymous' && kind !== 'users' && own.every(({ isByActingAs }) => isByActingAs);
}

export const EMPTY_CELLS =
  'An empty cell adds nothing to what everybody signed in has. For them and for anonymous, it is no access.';

/** The same for a list. */
export const UNLISTED = 'Whoever is not listed for something has what everybody signed in has there.';
