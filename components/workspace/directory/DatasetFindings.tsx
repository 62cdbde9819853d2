import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { DatasetReport, DatasetRow } from '@/lib/explore/dataset-report';
import { workspacePath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Badge } from '@/components/ui/Badge';
import { Table } from '@/components/ui/layout/Table';
import { Link } from '@/components/ui/Link';
import { Prose } from '@/components/ui/text/Prose';
import { readableDn } from '@/components/ui/text/readable-dn';

const entries = (count: number): string => countOf(count, 'entry', 'entries');

function sentenceOf(report: DatasetReport | null): string {
  if (!report) return 'The configuration has errors, so the entries cannot be checked.';
  const { lost, newlyLost, undetermined } = report;
  const open = undetermined > 0 ? ` For ${entries(undetermined)}, it cannot be told.` : '';
  if (lost === 0) return undetermined > 0 ? `No entry is known to fail.${open}` : 'Every entry would load.';
  if (newlyLost === 0) return `${entries(lost)} would not load.${open}`;
  return `${entries(newlyLost)} would no longer load${lost > newlyLost ? `, and ${lost - newlyLost} more did not before` : ''}.${open}`;
}

function Verdict({ severity, isNew, result }: Partial<DatasetRow>): ReactNode {
  if (severity !== 'error') return <Badge tone="warn">Warning</Badge>;
  return <Badge tone="danger">{`${isNew ? 'Now fails' : 'Fails'} with ${result}`}</Badge>;
}

interface DatasetFindingsProps {
  report: DatasetReport | null;
  /** What the reader of the file has to say. */
  problems?: readonly Pick<DatasetRow, 'line' | 'message'>[];
  onOpenEntry?: () => void;
}

export function DatasetFindings({ report, problems = [], onOpenEntry }: DatasetFindingsProps): ReactNode {
  const { id } = useWorkspace();
  const found = report?.rows ?? [];
  const rows: (Partial<DatasetRow> & Pick<DatasetRow, 'line' | 'message'>)[] = [
    ...found,
    ...problems.filter((problem) => !found.some(({ line }) => line === problem.line)),
  ];
  return (
    <>
      <p role="status" className="font-medium">
        {sentenceOf(report)}
      </p>
      {rows.length > 0 && (
        <Table columns={['Line', 'Verdict', 'Entry and cause']}>
          {rows.map((row, index) => (
            <tr key={index} className="align-top">
              <td className="w-0 tabular-nums">{row.line}</td>
              <td className="w-0 whitespace-nowrap">
                <Verdict {...row} />
              </td>
              <td className="wrap-anywhere">
                {row.dn !== undefined && (
                  <Link
                    href={workspacePath(id, 'directory', { dn: row.dn })}
                    onClick={onOpenEntry}
                    className="block w-fit font-mono text-xs leading-5 text-accent hover:underline"
                  >
                    {readableDn(row.dn)}
                  </Link>
                )}
                <Prose text={row.message} />
              </td>
            </tr>
          ))}
        </Table>
      )}
      {!!report?.rowsLeftOut && (
        <p className="text-muted">
          <Prose
            text={`There are ${countOf(report.rowsLeftOut, 'more finding')}. \`slapd-console check CONFIG --data LDIF\` prints all.`}
          />
        </p>
      )}
    </>
  );
}
