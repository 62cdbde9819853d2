import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { Difference } from '@/lib/plan/types';
import { Table } from '@/components/ui/layout/Table';

interface SideProps {
  values: readonly string[];
  others: readonly string[];
  mark: string;
}

function Side({ values, others, mark }: SideProps): ReactNode {
  return (
    <td className="w-2/5 align-top">
      {values.length === 0 && <span className="text-muted">Not there</span>}
      {values.map((value, index) => (
        <code
          key={index}
          className={clsx(
            'mb-0.5 block rounded px-1.5 text-xs leading-5 wrap-anywhere',
            others.includes(value) ? 'text-muted' : mark,
          )}
        >
          {value}
        </code>
      ))}
    </td>
  );
}

interface DifferenceTableProps {
  differences: readonly Difference[];
  leftTitle: string;
  rightTitle: string;
}

export function DifferenceTable({ differences, leftTitle, rightTitle }: DifferenceTableProps): ReactNode {
  return (
    <Table columns={['Setting', leftTitle, rightTitle]}>
      {differences.map(({ place, setting, left, right }, index) => (
        <tr key={index}>
          <td className="align-top wrap-anywhere">
            {setting && <code className="block text-xs leading-5 font-medium">{setting}</code>}
            <span className="text-xs text-muted">{place}</span>
          </td>
          <Side values={left} others={right} mark="bg-danger-soft" />
          <Side values={right} others={left} mark="bg-ok-soft" />
        </tr>
      ))}
    </Table>
  );
}
