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
import type { SimulatedImpact } from '@/components/shared/simulation/simulation.worker';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { NEVER_STALE } from '@/components/ui/never-stale';
import { Remarks } from '@/components/ui/text/Remarks';
import { FindingDetails } from './FindingDetails';
import { QuotedLines } from './QuotedLines';
import { ReplayView } from './ReplayView';
import { RiskRow, ROW } from './RiskRow';
import { WayDetails } from './WayParts';

const WAYS_AT_FIRST = 4;
const SENTENCES_AT_FIRST = 8;
const HIDDEN_REPLAY = 'Logged values are hidden from viewers, so the traffic is not replayed.';

function Findings({ findings }: { findings: readonly ImpactFinding[] }): ReactNode {
  return findings.map((finding, index) => (
    <RiskRow key={index} sentence={finding.sentence} risk={finding.risk}>
      <FindingDetails finding={finding} />
    </RiskRow>
  ));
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
  const { summary, refused, findings, directives, notes, replay, ways = [] } = impact;
  const rest = findings.slice(SENTENCES_AT_FIRST);
  return (
    <div className="divide-y">
      {replay && <ReplayView replay={replay} isBrief />}
      <div className="px-3 py-2">
        <p role="status" className="font-medium">
          {summary}
        </p>
        <Remarks notes={[...(refused ? [refused.reason] : []), ...notes]} />
      </div>
      <FirstOf items={ways} count={WAYS_AT_FIRST}>
        {(shown) =>
          shown.map((way) => (
            <RiskRow key={way.id} sentence={`Opens a way to more rights: ${way.sentence}`} risk={way.risk}>
              <WayDetails way={way} />
            </RiskRow>
          ))
        }
      </FirstOf>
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

function forViewer(impact: Impact, hasTraffic: boolean): Impact {
  const isSame = impact.directives.length === 0 && impact.findings.length === 0 && !impact.refused;
  return {
    ...impact,
    summary: isSame ? 'No setting that viewers can see has changed.' : impact.summary,
    notes: [
      ...impact.notes,
      'Secrets are hidden from viewers, so a change of one does not show here.',
      ...(hasTraffic ? [HIDDEN_REPLAY] : []),
    ],
    replay: undefined,
  };
}

interface ImpactPanelProps {
  before: Snapshot;
  after: Snapshot;
  /** Leaves out the frame. */
  flush?: boolean;
}

/** What going from one version to another does to the workspace's dataset and traffic. */
export function ImpactPanel({ before, after, flush }: ImpactPanelProps): ReactNode {
  const { dataset, traffic, canEdit } = useWorkspace();
  const { run } = useSimulation();
  const query = useQuery<SimulatedImpact>({
    ...NEVER_STALE,
    queryKey: ['impact', draftId(before), draftId(after), dataset?.url, dataset?.seed, traffic?.version],
    queryFn: ({ signal }) => run('impact', { before, after }, signal),
  });
  const retry = (
    <Button size="sm" onClick={() => void query.refetch()}>
      Try again
    </Button>
  );
  return (
    <section
      aria-label="Impact"
      className={clsx('min-h-9 shrink-0 bg-surface', !flush && 'rounded-lg border')}
    >
      {/* A link would open the draft, where the lines of another version may have moved. */}
      <AreLinesLinked value={false}>
        <Simulated query={query}>
          {(impact) => (
            <>
              {impact.trafficError && canEdit && (
                <Callout tone="warn" action={retry} className="m-2">
                  It is not known whether a logged client would break, since the traffic could not be
                  downloaded. {impact.trafficError}
                </Callout>
              )}
              <ImpactView impact={canEdit ? impact : forViewer(impact, !!traffic)} hasDataset={!!dataset} />
            </>
          )}
        </Simulated>
      </AreLinesLinked>
    </section>
  );
}
