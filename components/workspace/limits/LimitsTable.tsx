'use client';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { LimitsRow } from '@/lib/explore/limits';
import type { TraceStep } from '@/lib/simulator/trace';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { OutcomeMark } from '@/components/shared/simulation/TraceView';
import { Table } from '@/components/ui/layout/Table';
import { Prose } from '@/components/ui/text/Prose';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';

/** The limits lines in order, with the one that applies to the question highlighted. */
export function LimitsTable({
  rows,
  trace,
}: {
  rows: readonly LimitsRow[];
  trace: readonly TraceStep[];
}): ReactNode {
  const stepOf = (row: LimitsRow, position: number): TraceStep | undefined =>
    trace.find((step) =>
      row.selector
        ? step.kind === 'limit' && step.position === position
        : step.kind === 'implicit' && step.text !== 'rootdn',
    );
  const names =
    rows[0]?.cells.map(({ name }) => (
      <div key={name} className="text-right">
        {name}
      </div>
    )) ?? [];
  return (
    <Table
      columns={[
        'Who',
        ...names,
        <div key="source" className="text-right">
          Source
        </div>,
      ]}
    >
      {rows.map((row, position) => {
        const step = stepOf(row, position);
        const isApplied = step !== undefined && step.outcome !== 'skipped';
        return (
          <tr
            key={position}
            aria-current={isApplied || undefined}
            className={clsx('align-top', isApplied && 'bg-accent-soft')}
          >
            <td title={step?.reason}>
              <div className="flex gap-2">
                <span className="w-3.5 shrink-0">{step && <OutcomeMark outcome={step.outcome} />}</span>
                <div className="min-w-56 text-xs leading-5 wrap-anywhere">
                  {row.selector ? (
                    <code className={clsx(row.dead && 'text-faint line-through')}>
                      <WrappedDnText text={row.selector} />
                    </code>
                  ) : (
                    'Everyone else'
                  )}
                  {row.dead && (
                    <p className="text-warn">
                      <Prose text={row.dead} />
                    </p>
                  )}
                </div>
              </div>
            </td>
            {row.cells.map(({ name, value, isInherited }) => (
              <td
                key={name}
                className={clsx(
                  'text-right text-xs leading-5 tabular-nums',
                  isInherited ? 'text-muted' : 'font-semibold',
                )}
              >
                {value.toLocaleString('en')}
              </td>
            ))}
            <td className="text-right">
              <LineLink place={row} />
            </td>
          </tr>
        );
      })}
    </Table>
  );
}
