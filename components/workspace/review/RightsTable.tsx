'use client';
import { clsx } from 'clsx';
import { LockKeyhole } from 'lucide-react';
import { memo, useEffect, useRef, type ReactNode } from 'react';
import { type GrantsAt, buildsOnUsers } from '@/lib/analysis/review/export/cells';
import {
  columnName,
  grantWords,
  limitsOf,
  rowSize,
  shortBranchNames,
  unusedWords,
} from '@/lib/analysis/review/export/words';
import type { Grant, ReviewColumn, ReviewRow } from '@/lib/analysis/review/grants/types';
import { accessClass } from '@/components/shared/simulation/AccessBadge';
import { BADGE_SHAPE } from '@/components/ui/Badge';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';
import { ensureTabStop, moveFocusInGrid, rememberFocusInGrid } from './grid-keys';

const ROW_HEADING =
  'sticky left-0 z-10 w-56 min-w-56 border-r bg-surface px-3 py-1 max-md:w-32 max-md:min-w-32';

interface CellsProps {
  columns: readonly ReviewColumn[];
  grantsAt: GrantsAt;
  onOpen: (cell: { row: string; column: string }) => void;
}

/** A sensitive column's label is its topic, with its attributes after a colon if the topic has several. */
function headingOf({ label, isSensitive }: ReviewColumn): { topic: string; attributes: string | undefined } {
  const [topic = '', attributes] = isSensitive ? label.split(': ') : ['Everything else', label];
  return { topic, attributes };
}

function startsTopic(columns: readonly ReviewColumn[], index: number): boolean {
  const [last, own] = [columns[index - 1], columns[index]].map((column) => column && headingOf(column).topic);
  return last !== own;
}

function inFull(grant: Grant): string {
  return [grantWords(grant), unusedWords(grant)].filter(Boolean).join(', ');
}

/** The line is cut short, and acting as another, which is listed last, says the most. */
function tellingFirst(grant: Grant): string[] {
  return grant.isByActingAs ? limitsOf(grant).toReversed() : limitsOf(grant);
}

/** The badges, and one line of conditions. That keeps a row low, whatever its cells out of view hold. */
function Rights({ grants }: { grants: readonly Grant[] }): ReactNode {
  const badges = new Map(
    grants.map((grant) => [
      `${grant.access}${limitsOf(grant).length > 0 ? '*' : ''}${unusedWords(grant) ? '°' : ''}`,
      grant.access,
    ]),
  );
  return (
    <>
      <span className="flex gap-0.5">
        {[...badges].map(([text, access]) => (
          <span key={text} className={clsx(BADGE_SHAPE, 'font-mono', accessClass(access))}>
            {text}
          </span>
        ))}
      </span>
      <span className="w-0 min-w-full truncate text-xs text-muted">
        {[...new Set(grants.flatMap(tellingFirst))].join('; ')}
      </span>
    </>
  );
}

const Row = memo(function Row({
  row,
  columns,
  grantsAt,
  onOpen,
}: CellsProps & { row: ReviewRow }): ReactNode {
  return (
    <tr className="align-top *:border-b last:*:border-b-0 hover:*:bg-canvas">
      <th scope="row" className={clsx(ROW_HEADING, 'font-medium wrap-anywhere')}>
        <span className="mr-1">
          <WrappedDnText text={row.label} />
        </span>{' '}
        <span className="text-xs font-normal whitespace-nowrap text-muted">{rowSize(row)}</span>
      </th>
      {columns.map(({ id }, index) => {
        const grants = grantsAt(row.id, id);
        const words =
          grants.map(inFull).join('\n') ||
          (buildsOnUsers(row, grants) ? 'As everybody signed in' : 'No access');
        return (
          <td key={id} className={clsx('h-px p-0', index > 0 && startsTopic(columns, index) && 'border-l')}>
            <button
              type="button"
              tabIndex={-1}
              aria-label={words}
              title={words}
              onClick={() => onOpen({ row: row.id, column: id })}
              className="flex size-full flex-col px-1.5 py-1 text-left hover:bg-hover"
            >
              {grants.length > 0 && <Rights grants={grants} />}
            </button>
          </td>
        );
      })}
    </tr>
  );
});

function Headings({ columns }: Pick<CellsProps, 'columns'>): ReactNode {
  const starts = columns.flatMap((column, index) => (startsTopic(columns, index) ? { column, index } : []));
  const branchOf = shortBranchNames(columns);
  return (
    <thead className="sticky top-0 z-20 bg-surface text-xs">
      <tr>
        <th
          rowSpan={2}
          scope="col"
          className={clsx(ROW_HEADING, 'border-b align-bottom font-medium text-muted')}
        >
          Who
        </th>
        {starts.map(({ column, index }, at) => (
          <th
            key={column.id}
            colSpan={(starts[at + 1]?.index ?? columns.length) - index}
            scope="colgroup"
            className={clsx('bg-canvas px-1.5 py-1 font-semibold', index > 0 && 'border-l')}
          >
            <span className="sticky left-58 inline-flex items-center gap-1 whitespace-nowrap max-md:left-34">
              {column.isSensitive && (
                <LockKeyhole role="img" aria-label="Sensitive:" className="size-3 text-warn" />
              )}
              {headingOf(column).topic}
            </span>
          </th>
        ))}
      </tr>
      <tr>
        {columns.map((column, index) => (
          <th
            key={column.id}
            scope="col"
            title={columnName(column)}
            className={clsx(
              'min-w-32 border-b px-1.5 py-1 align-bottom font-medium',
              index > 0 && startsTopic(columns, index) && 'border-l',
            )}
          >
            <span className="line-clamp-2 max-w-40">{headingOf(column).attributes}</span>
            <span className="block max-w-40 truncate font-normal text-muted">
              in {branchOf(column.branch)}
            </span>
          </th>
        ))}
      </tr>
    </thead>
  );
}

export function RightsTable({ rows, ...cells }: CellsProps & { rows: readonly ReviewRow[] }): ReactNode {
  const body = useRef<HTMLTableSectionElement>(null);
  useEffect(() => ensureTabStop(body.current));
  return (
    // The scroll padding keeps a focused cell clear of the headings.
    <div className="isolate max-h-[80dvh] scroll-pt-22 scroll-pl-56 overflow-auto max-md:scroll-pl-32">
      <table role="grid" aria-label="Rights" className="w-full border-separate border-spacing-0 text-left">
        <Headings columns={cells.columns} />
        <tbody ref={body} onKeyDown={moveFocusInGrid} onFocus={rememberFocusInGrid}>
          {rows.map((row) => (
            <Row key={row.id} row={row} {...cells} />
          ))}
        </tbody>
      </table>
    </div>
  );
}
