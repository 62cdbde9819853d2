'use client';
import { clsx } from 'clsx';
import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OpenWay, WayList } from '@/lib/analysis/review/export/way-list';
import type { Review } from '@/lib/analysis/review/types';
import type { Way } from '@/lib/analysis/review/ways/types';
import { countOf } from '@/lib/base/plural';
import { QuotedLines } from '@/components/shared/impact/QuotedLines';
import { RiskRow, ROW } from '@/components/shared/impact/RiskRow';
import { WayDetails, WayGraph, WaySteps, WhoHasIt } from '@/components/shared/impact/WayParts';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { Panel } from '@/components/ui/layout/Panel';
import { Part } from '@/components/ui/layout/Part';
import { Prose } from '@/components/ui/text/Prose';
import { type Reviewed, WayActions } from './WayActions';

const WAYS_AT_FIRST = 10;
const FURTHER_AT_FIRST = 3;

/** Each identity opens its own review. */
function Holders({ identities }: Pick<Way, 'identities'>): ReactNode {
  const [, update] = useUrlState();
  return <WhoHasIt identities={identities} onOpen={(only) => update({ only }, 'push')} />;
}

function Closing({ way, children }: { way: Way; children: ReactNode }): ReactNode {
  const { closing } = way;
  return (
    <Part title="To close it">
      {closing ? (
        <>
          <p>
            <Prose text={closing.fix.title} />
          </p>
          <pre className="my-1 rounded-md border px-2 py-1.5 text-xs whitespace-pre-wrap empty:hidden">
            {closing.text.trimEnd()}
          </pre>
          <p className="text-xs text-muted">
            <Prose text={closing.effect} />
          </p>
        </>
      ) : (
        <p className="text-muted">
          No edit is known that closes it. Narrow a clause that allows one of its steps.
        </p>
      )}
      {children}
    </Part>
  );
}

function LeadsOnTo({ leadsOnTo }: Pick<OpenWay, 'leadsOnTo'>): ReactNode {
  return (
    <Part title="Leads on to">
      <div className="divide-y rounded-md border">
        <FirstOf items={leadsOnTo} count={FURTHER_AT_FIRST}>
          {(shown) =>
            shown.map((way) => (
              <RiskRow key={way.id} sentence={way.sentence} risk={way.risk}>
                <WayDetails way={way} />
              </RiskRow>
            ))
          }
        </FirstOf>
      </div>
    </Part>
  );
}

function WayRow({
  way,
  leadsOnTo,
  startsOpen,
  ...reviewed
}: OpenWay & Reviewed & { startsOpen?: boolean }): ReactNode {
  return (
    <RiskRow sentence={way.sentence} risk={way.risk} startsOpen={startsOpen}>
      <WayGraph graph={way.graph} />
      <div className="grid gap-x-6 gap-y-3 lg:grid-cols-2">
        <WaySteps way={way} />
        <div className="flex min-w-0 flex-col gap-3">
          {way.accepted && <Part title="Accepted because">{way.accepted.reason}</Part>}
          <Holders identities={way.identities} />
          <Closing way={way}>
            <WayActions way={way} leadsOnTo={leadsOnTo} {...reviewed} />
          </Closing>
        </div>
      </div>
      {leadsOnTo.length > 0 && <LeadsOnTo leadsOnTo={leadsOnTo} />}
    </RiskRow>
  );
}

interface WaysPanelProps extends Reviewed {
  ways: WayList;
  /** Whether every way could be tried. */
  isWhole: boolean;
}

export function WaysPanel({ ways: { open, accepted }, isWhole, ...reviewed }: WaysPanelProps): ReactNode {
  return (
    <Panel
      title="Ways to more rights"
      description="Each was proved by running its steps in the simulator."
      flush
    >
      <div className="divide-y">
        {open.length === 0 && (
          <p className="flex items-center gap-2 px-3 py-2">
            {isWhole && <CircleCheck aria-hidden className="size-4 text-ok" />}
            {isWhole ? 'No open way was found.' : 'No open way was found, but not all could be tried.'}
          </p>
        )}
        <FirstOf items={open} count={WAYS_AT_FIRST}>
          {(shown) =>
            shown.map((each, index) => (
              <WayRow key={each.way.id} {...each} {...reviewed} startsOpen={index === 0} />
            ))
          }
        </FirstOf>
        {accepted.length > 0 && (
          <Disclosure summary={countOf(accepted.length, 'accepted way')} className={clsx(ROW, 'text-muted')}>
            <div className="ml-5 divide-y border-t">
              <FirstOf items={accepted} count={WAYS_AT_FIRST}>
                {(shown) =>
                  shown.map((way) => <WayRow key={way.id} way={way} leadsOnTo={[]} {...reviewed} />)
                }
              </FirstOf>
            </div>
          </Disclosure>
        )}
      </div>
    </Panel>
  );
}

export function WarningsPanel({ warnings }: Pick<Review, 'warnings'>): ReactNode {
  return (
    warnings.length > 0 && (
      <Panel
        title="Warnings"
        description="A host that trusts these numbers takes them for somebody else."
        flush
      >
        <div className="divide-y">
          {warnings.map(({ sentence, identities, line }, index) => (
            <RiskRow key={index} sentence={sentence} risk="high">
              {line && <QuotedLines lines={[line]} />}
              <Holders identities={identities} />
            </RiskRow>
          ))}
        </div>
      </Panel>
    )
  );
}
