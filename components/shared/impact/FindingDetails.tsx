import type { ReactNode } from 'react';
import { listedIdentities } from '@/lib/analysis/impact/listed-identities';
import type { ImpactFinding } from '@/lib/analysis/impact/types';
import { countOf } from '@/lib/base/plural';
import { IdentityList } from '@/components/shared/simulation/IdentityList';
import { TraceView } from '@/components/shared/simulation/TraceView';
import { Part } from '@/components/ui/layout/Part';
import { Prose } from '@/components/ui/text/Prose';
import { QuotedLines, SIDE_TITLES } from './QuotedLines';

const SERVICE_ROWS = 20.5;

/** The identities that a finding is about, the lines that decide, and one example before and after. */
export function FindingDetails({ finding }: { finding: ImpactFinding }): ReactNode {
  const { kind, entries, attributes, lines, example } = finding;
  const { services, people, others } = listedIdentities(finding);
  const other = services.length > 0 ? 'other ' : '';
  const lists = [
    {
      dns: services,
      title: countOf(services.length, 'service account'),
      label: 'Service accounts',
      rowsInView: SERVICE_ROWS,
    },
    {
      dns: people,
      title:
        kind === 'mapping'
          ? countOf(people.length, 'login name')
          : countOf(people.length, `${other}identity`, `${other}identities`),
    },
    {
      dns: others,
      title: countOf(others.length, 'entry without a password', 'entries without a password'),
      label: 'Without a password',
      rowsInView: 2.5,
    },
  ].filter(({ dns }) => dns.length > 0);
  return (
    <>
      <div className="grid gap-3 empty:hidden md:grid-cols-2">
        {lists.length > 0 && (
          <div className="flex min-w-0 flex-col gap-3">
            {lists.map(({ title, ...list }) => (
              <Part key={title} title={title}>
                <IdentityList {...list} />
              </Part>
            ))}
          </div>
        )}
        {entries.length > 0 && (
          <Part title={countOf(entries.length, 'entry', 'entries')}>
            <IdentityList label="Entries" emptyDn="the root DSE" dns={entries} />
          </Part>
        )}
      </div>
      {attributes.length > 0 && (
        <Part title={countOf(attributes.length, 'attribute')}>
          <code className="text-xs wrap-anywhere">{attributes.join(', ')}</code>
          {attributes.length > 1 && entries.length > 1 && (
            <p className="text-xs text-muted">
              Each is affected in some of these entries, not always in all.
            </p>
          )}
        </Part>
      )}
      {lines.length > 0 && (
        <Part title="Lines responsible">
          <QuotedLines lines={lines} />
        </Part>
      )}
      <div className="grid gap-3 md:grid-cols-2">
        {(['before', 'after'] as const).map((side) => (
          <Part key={side} title={`Example: ${SIDE_TITLES[side].toLowerCase()}`}>
            <div className="rounded-md border">
              <p className="border-b px-3 py-2 wrap-anywhere">
                <Prose text={example[side].summary ?? ''} />
              </p>
              <TraceView steps={example[side].trace ?? []} />
            </div>
          </Part>
        ))}
      </div>
    </>
  );
}
