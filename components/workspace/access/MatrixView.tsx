'use client';
import { clsx } from 'clsx';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { strongestLevel } from '@/lib/explore/access/access-label';
import type { Matrix, MatrixColumn, MatrixRow } from '@/lib/explore/access/matrix';
import type { Examples } from '@/lib/explore/overview';
import { accessClass } from '@/components/shared/simulation/AccessBadge';
import { IdentityList } from '@/components/shared/simulation/IdentityList';
import { Answered } from '@/components/shared/simulation/Answered';
import { Notes } from '@/components/shared/simulation/Notes';
import { useSimulated, useSimulation } from '@/components/shared/simulation/use-simulation';
import { Callout } from '@/components/ui/Callout';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Panel } from '@/components/ui/layout/Panel';
import { HeaderCell } from '@/components/ui/layout/Table';
import { DnText } from '@/components/ui/text/DnText';
import { readableDn } from '@/components/ui/text/readable-dn';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { CsvButton, EntryField, EveryEntryField, useEveryEntry } from './Fields';
import { useAccessFields } from './use-access-fields';

const NAMES_SHOWN = 4;
const STICKY = 'sticky left-0 w-88 max-w-88 min-w-64 bg-surface';

function ColumnHeader({ column: { attributes, variesByValue } }: { column: MatrixColumn }): ReactNode {
  const hidden = attributes.length > NAMES_SHOWN + 1 ? attributes.slice(NAMES_SHOWN) : [];
  const lines = (names: readonly string[]): ReactNode =>
    names.map((name) => (
      <div key={name} title={name} className="truncate font-mono font-normal text-ink">
        {name}
      </div>
    ));
  return (
    <HeaderCell className="max-w-36 px-1.5! align-bottom">
      {lines(attributes.slice(0, attributes.length - hidden.length))}
      {hidden.length > 0 && <Disclosure summary={`${hidden.length} more`}>{lines(hidden)}</Disclosure>}
      {variesByValue && <div className="text-warn">varies by value</div>}
    </HeaderCell>
  );
}

function Row({ row: { dns, cells }, matrix }: { row: MatrixRow; matrix: Matrix }): ReactNode {
  const [, update] = useUrlState();
  const [isListed, setListed] = useState(false);
  const [first = ''] = dns;
  const explain = (as: string, column: number): void => {
    const level = strongestLevel(cells[column] ?? '');
    const attribute = matrix.columns[column]?.attributes[0];
    update(
      {
        view: 'ask',
        operation: undefined,
        value: undefined,
        as,
        attribute,
        level: level === 'none' ? 'read' : level,
      },
      'push',
    );
  };
  return (
    <tr className="border-t align-top">
      <th scope="row" className={clsx(STICKY, 'px-3 py-1.5 text-left font-normal')}>
        {isListed ? (
          <IdentityList dns={dns} onOpen={(dn) => explain(dn, 0)} />
        ) : (
          <DnText dn={readableDn(first) || 'anonymous'} className="h-5.5 items-center align-top" />
        )}
        {first === matrix.entry && first !== '' && <div className="text-xs text-muted">the entry itself</div>}
        {dns.length > 1 && (
          <button
            type="button"
            aria-expanded={isListed}
            onClick={() => setListed(!isListed)}
            className="block text-xs text-accent hover:underline"
          >
            {isListed ? 'Show fewer' : `and ${countOf(dns.length - 1, 'other')} with the same access`}
          </button>
        )}
      </th>
      {cells.map((access, column) => (
        <td key={column} className="px-0.5 py-1">
          <button
            type="button"
            aria-label={`${access} on ${matrix.columns[column]?.attributes[0]}`}
            onClick={() => explain(first, column)}
            className={clsx(
              'h-6.5 w-full min-w-16 rounded px-1.5 text-left font-mono text-xs font-medium hover:ring-1',
              accessClass(access),
            )}
          >
            {access}
          </button>
        </td>
      ))}
    </tr>
  );
}

export function MatrixView({ examples }: { examples: Examples }): ReactNode {
  const fields = useAccessFields(examples);
  const input = { entry: fields.entry.value, connection: fields.connection, everyEntry: useEveryEntry() };
  const { run } = useSimulation();
  const query = useSimulated('matrix', input);
  return (
    <>
      <QuestionForm>
        <EntryField fields={fields} />
        <EveryEntryField />
      </QuestionForm>
      <Answered query={query}>
        {(matrix) => (
          <>
            {matrix.isAssumed && (
              <Callout>The dataset has no such entry. It is taken to exist, with unknown attributes.</Callout>
            )}
            <Notes notes={matrix.notes} />
            <Panel
              title="Matrix"
              description="Attributes that the same rules cover share a column. A cell opens its path."
              actions={
                <CsvButton name="access-matrix.csv" make={(about) => run('matrixCsv', { ...input, about })} />
              }
              flush
            >
              <div className="overflow-x-auto rounded-b-lg pr-1.5 pb-1">
                <table className="w-full text-left">
                  <thead>
                    <tr>
                      <HeaderCell className={clsx(STICKY, 'align-bottom')}>Identity</HeaderCell>
                      {matrix.columns.map((column) => (
                        <ColumnHeader key={column.attributes[0]} column={column} />
                      ))}
                    </tr>
                  </thead>
                  <tbody>
                    {matrix.rows.map((row) => (
                      <Row key={row.dns[0]} row={row} matrix={matrix} />
                    ))}
                  </tbody>
                </table>
              </div>
            </Panel>
          </>
        )}
      </Answered>
    </>
  );
}
