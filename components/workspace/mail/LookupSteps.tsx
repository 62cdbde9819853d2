import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { AmavisQuery } from '@/lib/amavis/lookup/query';
import type { Lookup, RankedEntry } from '@/lib/amavis/types';
import { countOf } from '@/lib/base/plural';
import { Badge } from '@/components/ui/Badge';
import { CopyButton } from '@/components/ui/CopyButton';
import { Facts } from '@/components/ui/layout/Facts';
import { Panel } from '@/components/ui/layout/Panel';
import { Table } from '@/components/ui/layout/Table';
import { Link } from '@/components/ui/Link';
import { DnText } from '@/components/ui/text/DnText';
import { LookupOutcome } from './LookupOutcome';
import { ValuesTable } from './ValuesTable';
import { WarningList, type CauseOf } from './WarningList';

/** A loose filter may find thousands. */
const MAX_ENTRIES = 20;

function Code({ children }: { children: string }): ReactNode {
  return <code className="text-xs wrap-anywhere whitespace-pre-wrap">{children || '""'}</code>;
}

interface QueryPanelsProps {
  query: AmavisQuery;
  as?: string;
  entries?: readonly RankedEntry[];
}

export function QueryPanels({ query, as, entries = [] }: QueryPanelsProps): ReactNode {
  const matched = new Set(entries.map(({ rank, fairRank, isTrapped }) => (isTrapped ? fairRank : rank)));
  return (
    <div className="grid gap-4 lg:grid-cols-2">
      <Panel title="Keys" description="The closest first">
        <ol className="flex flex-col gap-1">
          {query.keys.map(({ text, meaning }, at) => (
            <li key={text} className="flex items-baseline gap-2">
              <span className="w-4 shrink-0 text-right text-xs text-faint tabular-nums">{at + 1}</span>
              <span className={clsx('min-w-0', matched.has(at) && 'font-semibold')}>
                <Code>{text}</Code>
              </span>
              {matched.has(at) && <Badge tone="accent">found</Badge>}
              <span className="ml-auto text-right text-xs text-muted">{meaning}</span>
            </li>
          ))}
        </ol>
      </Panel>
      <Panel
        title="Search"
        description="One search, for all keys"
        actions={
          <div className="-my-1 flex">
            <CopyButton label="Copy the filter" text={query.filter} />
          </div>
        }
      >
        <Facts
          facts={{
            Base: <Code>{query.base}</Code>,
            Scope: <Code>{query.scope}</Code>,
            Filter: <Code>{query.filter}</Code>,
            As: as !== undefined && <Code>{as || 'anonymous'}</Code>,
          }}
        />
      </Panel>
    </div>
  );
}

interface StepsProps {
  lookup: Lookup;
  entryPath: (dn: string) => string;
  causeOf: CauseOf;
}

function Ranking({ lookup: { entries }, entryPath }: Omit<StepsProps, 'causeOf'>): ReactNode {
  const isTied = (at: number): boolean =>
    [entries[at - 1], entries[at + 1]].some((other) => other?.rank === entries[at]?.rank);
  const cut = entries.length > MAX_ENTRIES ? `; the first ${MAX_ENTRIES} are shown` : '';
  return (
    <Panel title="Ranking" description={`${countOf(entries.length, 'entry', 'entries')} found${cut}`} flush>
      {entries.length === 0 ? (
        <p className="p-3 text-muted">No entry matches, so the values in amavisd.conf apply.</p>
      ) : (
        <Table columns={['Place', 'Entry', 'Its first address', 'Ranks as']}>
          {entries.slice(0, MAX_ENTRIES).map(({ dn, rank, rankedBy, isTrapped }, at) => (
            <tr key={dn}>
              <td className="w-14 tabular-nums">{at + 1}</td>
              <td className="w-1/2 max-w-0">
                <Link href={entryPath(dn)} className="flex text-accent hover:underline">
                  <DnText dn={dn} />
                </Link>
              </td>
              <td>
                {rankedBy === undefined ? <span className="text-muted">none</span> : <Code>{rankedBy}</Code>}
              </td>
              <td>
                <span className="flex items-center gap-1.5 whitespace-nowrap">
                  key {rank + 1}
                  {isTrapped && <Badge tone="warn">ranking trap</Badge>}
                  {isTied(at) && <Badge tone="warn">tie</Badge>}
                </span>
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Panel>
  );
}

/** The conclusions, then how amavis comes to them. A search that fails has no conclusions. */
export function LookupSteps({ lookup, entryPath, causeOf }: StepsProps): ReactNode {
  const { query, as, entries, winners, warnings, failure, assumptions = [] } = lookup;
  return (
    <>
      {!failure && <LookupOutcome lookup={lookup} />}
      <WarningList warnings={warnings} causeOf={causeOf} />
      {!failure && <Ranking lookup={lookup} entryPath={entryPath} />}
      {entries.length > 0 && <ValuesTable entries={entries} winners={winners} maxEntries={MAX_ENTRIES} />}
      <QueryPanels query={query} as={as} entries={entries} />
      {assumptions.map((assumption) => (
        <p key={assumption} className="px-3 text-xs text-muted">
          {assumption}
        </p>
      ))}
    </>
  );
}
