import type { ReactNode } from 'react';
import type { ImpactFinding } from '@/lib/analysis/impact/types';
import { countOf } from '@/lib/base/plural';
import { IdentityList } from '@/components/shared/simulation/IdentityList';
import { TraceView } from '@/components/shared/simulation/TraceView';
import { Prose } from '@/components/ui/text/Prose';
import { QuotedLines, SIDE_TITLES } from './QuotedLines';

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section aria-label={title} className="min-w-0">
      <h3 className="mb-1 text-xs font-semibold text-muted">{title}</h3>
      {children}
    </section>
  );
}

/** The identities that a finding is about, the lines that decide, and one example before and after. */
export function FindingDetails({ finding }: { finding: ImpactFinding }): ReactNode {
  const { kind, identities, entries, attributes, lines, example } = finding;
  const who =
    kind === 'mapping'
      ? countOf(identities.length, 'login name')
      : countOf(identities.length, 'identity', 'identities');
  return (
    <div className="flex flex-col gap-3 pt-2 pr-3 pb-3 pl-8">
      <div className="grid gap-3 md:grid-cols-2">
        <Part title={who}>
          <IdentityList dns={identities} />
        </Part>
        {entries.length > 0 && (
          <Part title={countOf(entries.length, 'entry', 'entries')}>
            <IdentityList label="Entries" dns={entries} />
          </Part>
        )}
      </div>
      {attributes.length > 0 && (
        <Part title={countOf(attributes.length, 'attribute')}>
          <code className="text-xs wrap-anywhere">{attributes.join(', ')}</code>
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
    </div>
  );
}
