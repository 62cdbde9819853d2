import { CircleAlert, CircleCheck, CircleMinus, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { Review } from '@/lib/services/deployments/review/review-schema';
import { ImpactView } from '@/components/shared/impact/ImpactPanel';
import { toneOf } from '@/components/shared/impact/ReplayView';
import { AreLinesLinked, LineLink } from '@/components/shared/simulation/LineLink';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Panel } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';
import { DifferenceTable } from './DifferenceTable';
import { PlanSteps } from './PlanSteps';

const MARKS = {
  passed: <CircleCheck aria-label="Passed" className="size-4 text-ok" />,
  warned: <TriangleAlert aria-label="Warning" className="size-4 text-warn" />,
  failed: <CircleAlert aria-label="Failed" className="size-4 text-danger" />,
  skipped: <CircleMinus aria-label="Skipped" className="size-4 text-faint" />,
};

const REPLAY_STATES = { ok: 'passed', warn: 'warned', danger: 'failed' } as const;

const NOTES_AT_FIRST = 4;

interface Note {
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
}

function PlaceOf({ file, line }: Note): ReactNode {
  return file !== undefined && line !== undefined && <LineLink place={{ file, line }} />;
}

interface CheckProps {
  name: string;
  state: keyof typeof MARKS;
  text: string;
  items?: readonly Note[];
}

function Check({ name, state, text, items = [] }: CheckProps): ReactNode {
  const [count, setCount] = useState(NOTES_AT_FIRST);
  return (
    <li className="grid grid-cols-[1rem_6rem_1fr] gap-x-2 px-3 py-2">
      <span className="mt-0.5">{MARKS[state]}</span>
      <span className="font-medium">{name}</span>
      <div className="min-w-0 wrap-anywhere">
        <Prose text={text} />
        {items.slice(0, count).map((item, index) => (
          <p key={index} className="mt-1 flex justify-between gap-3 text-xs leading-5 text-muted">
            <span>
              <Prose text={item.message} />
            </span>
            <PlaceOf {...item} />
          </p>
        ))}
        {items.length > count && (
          <Button size="sm" variant="ghost" className="mt-1 -ml-2" onClick={() => setCount(items.length)}>
            Show all {items.length}
          </Button>
        )}
      </div>
    </li>
  );
}

function TrafficCheck({ impact, brokenClients }: Pick<Review, 'impact' | 'brokenClients'>): ReactNode {
  const replay = impact?.replay;
  if (!replay)
    return (
      <Check
        name="Traffic"
        state="skipped"
        text="None was replayed. That needs a workspace with a dataset and a log."
      />
    );
  return (
    <Check
      name="Traffic"
      state={REPLAY_STATES[toneOf(replay)]}
      text={replay.summary}
      items={brokenClients.map(({ name, message }) => ({ message: `${name}: ${message}` }))}
    />
  );
}

function Checks({
  diagnostics,
  expectations: { met, unmet },
  brokenClients,
  rehearsal,
  impact,
}: Review): ReactNode {
  const total = met + unmet.length;
  return (
    <Panel title="Checks" flush>
      <ul className="divide-y">
        <Check
          name="Diagnostics"
          state={diagnostics.length > 0 ? 'warned' : 'passed'}
          text={
            diagnostics.length > 0 ? `No errors, ${countOf(diagnostics.length, 'warning')}.` : 'No errors.'
          }
          items={diagnostics}
        />
        <Check
          name="Expectations"
          state={unmet.length > 0 ? 'failed' : total > 0 ? 'passed' : 'skipped'}
          text={total > 0 ? `${met} of ${total} are met after the change.` : 'None are pinned.'}
          items={unmet.map(({ name, message }) => ({ message: `${name}: ${message}` }))}
        />
        <TrafficCheck impact={impact} brokenClients={brokenClients} />
        {rehearsal && <Check name="Rehearsal" state={rehearsal.state} text={rehearsal.message} />}
        {!impact && (
          <Check
            name="Impact"
            state="skipped"
            text="Give the workspace a snapshot or a dataset to see who gains or loses access."
          />
        )}
      </ul>
    </Panel>
  );
}

interface ReviewViewProps {
  review: Review;
  name: string;
  /** Set where the screen's own Drift panel is not visible. */
  showsDrift: boolean;
}

/** A plan with its refusals, warnings, impact and checks. */
export function ReviewView({ review, name, showsDrift }: ReviewViewProps): ReactNode {
  const { refusals, warnings, leftovers, steps, impact, adoptedDrift = [] } = review;
  const canRun = steps.length > 0 && refusals.length === 0;
  return (
    <>
      {refusals.map((refusal, index) => (
        <Callout key={index} tone="danger">
          <div className="flex justify-between gap-3">
            <p>
              <strong>Refused.</strong> <Prose text={refusal.message} />
            </p>
            <PlaceOf {...refusal} />
          </div>
        </Callout>
      ))}
      {steps.length + refusals.length === 0 && (
        <Callout tone="ok">There is nothing to change: {name} matches already.</Callout>
      )}
      {[...warnings, ...leftovers].map((note) => (
        <Callout key={note} tone="warn">
          <Prose text={note} />
        </Callout>
      ))}
      {steps.length > 0 && <PlanSteps {...review} />}
      {showsDrift && adoptedDrift.length > 0 && (
        <Panel title="Drift to adopt" flush>
          <DifferenceTable differences={adoptedDrift} leftTitle="As the console left it" rightTitle="Now" />
        </Panel>
      )}
      {impact && (
        <Panel title="Impact" description="On the workspace’s dataset" flush>
          <AreLinesLinked value={false}>
            <ImpactView impact={{ ...impact, directives: [] }} hasDataset />
          </AreLinesLinked>
        </Panel>
      )}
      {canRun && <Checks {...review} />}
    </>
  );
}
