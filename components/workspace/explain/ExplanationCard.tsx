'use client';
import type { ReactNode } from 'react';
import { describeLines } from '@/lib/check/explain/line-ranges';
import type { ConfigLine, Explanation, SimulatedPath } from '@/lib/check/explain/types';
import { AskLink } from '@/components/shared/simulation/AskLink';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { TraceView } from '@/components/shared/simulation/TraceView';
import { Badge } from '@/components/ui/Badge';
import { Prose } from '@/components/ui/text/Prose';

function Row({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div className="flex gap-x-3 max-sm:flex-col">
      <dt className="w-28 shrink-0 text-xs leading-5 font-medium text-muted">{label}</dt>
      <dd className="min-w-0 flex-1 wrap-anywhere">{children}</dd>
    </div>
  );
}

function Sentences({ texts, className }: { texts: readonly string[]; className: string }): ReactNode {
  return (
    <ul className={className}>
      {texts.map((text) => (
        <li key={text}>
          <Prose text={text} />
        </li>
      ))}
    </ul>
  );
}

function Places({ places }: { places: readonly ConfigLine[] }): ReactNode {
  return places.map((place, index) => (
    <div key={index}>
      <div className="flex items-start gap-3">
        <LineLink place={place} />
        <code className="min-w-0 text-xs leading-5">{place.text}</code>
      </div>
      {place.remark && (
        <p className="text-xs leading-5 text-muted">
          <Prose text={place.remark} />
        </p>
      )}
    </div>
  ));
}

function Path({ path: { summary, question, trace } }: { path: SimulatedPath }): ReactNode {
  return (
    <>
      <div className="flex items-start gap-3">
        <p className="min-w-0 flex-1">
          <Prose text={summary} />
        </p>
        <AskLink question={question} label="Open in Access" />
      </div>
      {trace.length > 0 && (
        <div className="mt-2 rounded-md border">
          <TraceView steps={trace} />
        </div>
      )}
    </>
  );
}

export function ExplanationCard({ explanation }: { explanation: Explanation }): ReactNode {
  const { severity, message, lines, dn, cause, possible, advice, places, path, notes } = explanation;
  return (
    <article aria-label={message} className="rounded-lg border bg-surface">
      <div className="flex items-start gap-3 border-b px-3 py-2">
        <Badge tone={severity === 'error' ? 'danger' : 'neutral'}>
          {severity === 'error' ? 'Error' : 'Notice'}
        </Badge>
        <code className="min-w-0 flex-1 text-xs leading-5 wrap-anywhere text-muted">{message}</code>
        <span className="shrink-0 text-xs leading-5 text-muted max-sm:hidden">
          pasted {describeLines(lines)}
        </span>
      </div>
      <div className="flex flex-col gap-2.5 p-3">
        <h2 className="font-semibold wrap-anywhere">
          <Prose text={cause} />
        </h2>
        <dl className="flex flex-col gap-2">
          {dn && !cause.includes(dn) && (
            <Row label="Entry">
              <code className="text-xs">{dn}</code>
            </Row>
          )}
          {possible.length > 0 && (
            <Row label="Possible causes">
              <Sentences texts={possible} className="list-disc pl-4 marker:text-faint" />
            </Row>
          )}
          {places.length > 0 && (
            <Row label="In the draft">
              <Places places={places} />
            </Row>
          )}
          <Row label="What to do">
            <Prose text={advice} />
          </Row>
          {notes.length > 0 && (
            <Row label="Note">
              <Sentences texts={notes} className="text-muted" />
            </Row>
          )}
          {path && (
            <Row label="Simulated">
              <Path path={path} />
            </Row>
          )}
        </dl>
      </div>
    </article>
  );
}
