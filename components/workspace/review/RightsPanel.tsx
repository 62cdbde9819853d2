'use client';
import { useMemo, useState, type ReactNode } from 'react';
import { EMPTY_CELLS, cellsOf } from '@/lib/analysis/review/export/cells';
import { branchName, unusedWords } from '@/lib/analysis/review/export/words';
import type { Review } from '@/lib/analysis/review/types';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { Input, Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { Panel } from '@/components/ui/layout/Panel';
import { CellDialog } from './CellDialog';
import { RightsTable } from './RightsTable';
import { SensitiveDialog } from './SensitiveDialog';

const ROWS_AT_FIRST = 100;
/** No DN is spelled like these. */
const [ALL, SENSITIVE] = ['all', 'sensitive'];

/** A choice that has no columns, such as a branch that is gone, shows them all. */
function columnsFor({ columns }: Review, wanted: string | null): Pick<Review, 'columns'> & { shown: string } {
  const chosen = columns.filter(({ branch, isSensitive }) =>
    wanted === SENSITIVE ? isSensitive : branch === wanted,
  );
  return wanted !== null && chosen.length > 0 ? { shown: wanted, columns: chosen } : { shown: ALL, columns };
}

interface RightsPanelProps {
  review: Review;
  sensitive: readonly string[];
  isCurrent: boolean;
}

export function RightsPanel({ review, sensitive, isCurrent }: RightsPanelProps): ReactNode {
  const [url, update] = useUrlState();
  const { canEdit } = useWorkspace();
  const [isNaming, setNaming] = useState(false);
  // The URL follows a keystroke too late for a field to be drawn from it.
  const [sought, setSought] = useState(url.get('find') ?? '');
  const branches = [...new Set(review.columns.map(({ branch }) => branch))];
  const wanted = url.get('columns');
  const { shown, columns } = useMemo(() => columnsFor(review, wanted), [review, wanted]);
  const grantsAt = useMemo(() => cellsOf(review.grants), [review]);
  const rows = useMemo(() => {
    const text = sought.trim().toLowerCase();
    const matches = (name: string): boolean => name.toLowerCase().includes(text);
    // Other rows build on that of everybody signed in, so it always stays.
    return review.rows.filter(
      ({ kind, label, identities }) => kind === 'users' || matches(label) || identities.some(matches),
    );
  }, [review, sought]);
  const row = review.rows.find(({ id }) => id === url.get('row'));
  const column = review.columns.find(({ id }) => id === url.get('column'));

  const actions = canEdit && (
    <Button size="sm" disabled={!isCurrent} onClick={() => setNaming(true)}>
      Sensitive attributes…
    </Button>
  );
  return (
    <Panel title="Rights" description="A cell opens its rule and an example." actions={actions} flush>
      <div className="flex flex-wrap gap-2 border-b px-3 py-2">
        <Input
          type="search"
          aria-label="Find a row"
          placeholder="Find a group, an account or a member"
          className="w-72 max-w-full"
          value={sought}
          onChange={({ target }) => {
            setSought(target.value);
            update({ find: target.value || undefined });
          }}
        />
        <Select
          aria-label="Columns"
          className="w-72 max-w-full"
          value={shown}
          onChange={({ target }) => update({ columns: target.value === ALL ? undefined : target.value })}
        >
          <option value={ALL}>All columns</option>
          <option value={SENSITIVE}>Sensitive columns</option>
          {branches.map((branch) => (
            <option key={branch} value={branch}>
              {branchName(branch)}
            </option>
          ))}
        </Select>
      </div>
      <FirstOf items={rows} count={ROWS_AT_FIRST} className="border-t">
        {(first) => <RightsTable rows={first} columns={columns} grantsAt={grantsAt} onOpen={update} />}
      </FirstOf>
      <p className="border-t px-3 py-2 text-xs text-muted">
        {EMPTY_CELLS} * marks a right with conditions.
        {review.grants.some((grant) => unusedWords(grant)) &&
          ' ° marks one that no logged request used, in whole or in part.'}
      </p>
      {row && column && isCurrent && (
        <CellDialog
          row={row}
          column={column}
          users={review.rows.find(({ kind }) => kind === 'users')}
          grantsAt={grantsAt}
          onClose={() => update({ row: undefined, column: undefined })}
        />
      )}
      {isNaming && <SensitiveDialog named={sensitive} onClose={() => setNaming(false)} />}
    </Panel>
  );
}
