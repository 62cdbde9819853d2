import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { DatabaseStatus, MdbPages } from '@/lib/monitor/types';
import { fullness, fullnessSeverity } from '@/lib/monitor/warnings';
import { Badge } from '@/components/ui/Badge';
import { Panel } from '@/components/ui/layout/Panel';
import { NOT_ON_PHONE, Table } from '@/components/ui/layout/Table';
import { formatCount, UNKNOWN } from '@/components/ui/text/figures';

const BAR_COLORS = { fine: 'bg-accent', warn: 'bg-warn', danger: 'bg-danger' };

function Fullness({ pages }: { pages: MdbPages }): ReactNode {
  const percent = Math.floor(100 * fullness(pages));
  return (
    <div className="flex items-center gap-2 whitespace-nowrap tabular-nums">
      <div aria-hidden className="h-1.5 w-24 overflow-hidden rounded-full bg-line">
        <div
          className={clsx('h-full min-w-0.5', BAR_COLORS[fullnessSeverity(pages) ?? 'fine'])}
          style={{ width: `${percent}%` }}
        />
      </div>
      {percent}%
      <span className="text-xs text-muted">
        {formatCount(pages.used - pages.free)} of {formatCount(pages.max)} pages
      </span>
    </div>
  );
}

export function DatabasesPanel({ databases }: { databases: readonly DatabaseStatus[] }): ReactNode {
  const lacksFigures = databases.some(({ type, pages }) => type === 'mdb' && !pages);
  return (
    <Panel
      title="Databases"
      flush
      description={
        lacksFigures && 'For an mdb database without figures, turn on “monitoring” and restart slapd.'
      }
    >
      <Table columns={['Suffix', 'Type', 'Entries', 'Overlays', 'Full']} notOnPhone={['Type', 'Overlays']}>
        {databases.map(({ name, suffixes, type, isShadow, isReadOnly, entries, overlays, pages }) => (
          <tr key={name}>
            <td className="font-mono text-xs wrap-anywhere">{suffixes.join('; ') || name}</td>
            <td className={`space-x-1.5 ${NOT_ON_PHONE}`}>
              <span>{type}</span> {isShadow && <Badge>consumer</Badge>}{' '}
              {isReadOnly && <Badge>read-only</Badge>}
            </td>
            <td className="tabular-nums">{formatCount(entries)}</td>
            <td className={NOT_ON_PHONE}>{overlays.join(', ') || UNKNOWN}</td>
            <td>{pages ? <Fullness pages={pages} /> : UNKNOWN}</td>
          </tr>
        ))}
      </Table>
    </Panel>
  );
}
