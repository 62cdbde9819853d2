'use client';
import { useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { ImpactFinding, Impact } from '@/lib/analysis/impact/types';
import { countOf } from '@/lib/base/plural';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { draftId } from '@/components/shared/draft/draft-id';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { AreLinesLinked } from '@/components/shared/simulation/LineLink';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { Badge, type Tone } from '@/components/ui/Badge';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { NEVER_STALE } from '@/components/ui/never-stale';
import { Prose } from '@/components/ui/text/Prose';
import { FindingDetails } from './FindingDetails';
import { QuotedLines } from './QuotedLines';

const ROW = 'w-full px-3 py-2 hover:bg-hover';
const SENTENCES_AT_FIRST = 8;
const RISKS: Record<ImpactFinding['risk'], [label: string, tone: Tone]> = {
  high: ['High risk', 'danger'],
  medium: ['Medium risk', 'warn'],
  low: ['Low risk', 'neutral'],
};

function Findings({ findings }: { findings: readonly ImpactFinding[] }): ReactNode {
  return findings.map((finding, index) => {
    const [label, tone] = RISKS[finding.risk];
    const summary = (
      <>
        <span className="min-w-0 flex-1 wrap-anywhere">
          <Prose text={finding.sentence} />
        </span>
        <Badge tone={tone}>{label}</Badge>
      </>
    );
    return (
      <Disclosure key={index} summary={summary} className={ROW}>
        <FindingDetails finding={finding} />
      </Disclosure>
    );
  });
}

function Directives({ directives }: Pick<Impact, 'directives'>): ReactNode {
  return (
    <ul className="flex flex-col gap-2 px-3 py-2">
      {directives.map(({ kind, name, section, before, after }, index) => (
        <li key={index}>
          <p className="mb-1 text-xs text-muted">
            <code className="text-ink">{name}</code> {kind} in {section}
          </p>
          <QuotedLines
            lines={[
              ...(before ? [{ ...before, side: 'before' as const }] : []),
              ...(after ? [{ ...after, side: 'after' as const }] : []),
            ]}
          />
        </li>
      ))}
    </ul>
  );
}

export function ImpactView({ impact, hasDataset }: { impact: Impact; hasDataset: boolean }): ReactNode {
  const { summary, refused, findings, directives, notes } = impact;
  const rest = findings.slice(SENTENCES_AT_FIRST);
  return (
    <div className="divide-y">
      <div className="px-3 py-2">
        <p role="status" className="font-medium">
          {summary}
        </p>
        {[...(refused ? [refused.reason] : []), ...notes].map((note) => (
          <p key={note} className="mt-1 text-xs wrap-anywhere text-muted">
            <Prose text={note} />
          </p>
        ))}
      </div>
      <Findings findings={findings.slice(0, SENTENCES_AT_FIRST)} />
      {rest.length > 0 && (
        <Disclosure summary={countOf(rest.length, 'more effect')} className={clsx(ROW, 'text-muted')}>
          <div className="ml-5 divide-y border-t">
            <Findings findings={rest} />
          </div>
        </Disclosure>
      )}
      {directives.length > 0 &&
        (hasDataset ? (
          <Disclosure summary="Changes by directive" className={clsx(ROW, 'text-muted')}>
            <Directives directives={directives} />
          </Disclosure>
        ) : (
          <Directives directives={directives} />
        ))}
    </div>
  );
}

function forViewer(impact: Impact): Impact {
  const isSame = impact.directives.length === 0 && impact.findings.length === 0 && !impact.refused;
  return {
    ...impact,
    summary: isSame ? 'No setting that viewers can see has changed.' : impact.summary,
    notes: [...impact.notes, 'Secrets are hidden from viewers, so a change of one does not show here.'],
  };
}

interface ImpactPanelProps {
  before: Snapshot;
  after: Snapshot;
  /** Leaves out the frame. */
  flush?: boolean;
}

/** What going from one version to another does to the workspace's dataset. */
export function ImpactPanel({ before, after, flush }: ImpactPanelProps): ReactNode {
  const { dataset, canEdit } = useWorkspace();
  const { run } = useSimulation();
  const query = useQuery({
    ...NEVER_STALE,
    queryKey: ['impact', draftId(before), draftId(after), dataset?.url, dataset?.seed],
    queryFn: ({ signal }) => run('impact', { before, after }, signal),
  });
  return (
    <section
      aria-label="Impact"
      className={clsx('min-h-9 shrink-0 bg-surface', !flush && 'rounded-lg border')}
    >
      {/* A link would open the draft, where the lines of another version may have moved. */}
      <AreLinesLinked value={false}>
        <Simulated query={query}>
          {(impact) => <ImpactView impact={canEdit ? impact : forViewer(impact)} hasDataset={!!dataset} />}
        </Simulated>
      </AreLinesLinked>
    </section>
  );
}
