'use client';
import type { ReactNode } from 'react';
import type { TraceStep } from '@/lib/simulator/trace';
import { TraceView } from '@/components/shared/simulation/TraceView';
import { readableDn } from '@/components/ui/text/readable-dn';

function Stage({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <li aria-label={title} className="group grid grid-cols-[8rem_minmax(0,1fr)]">
      <h3 className="pr-4 text-right text-xs leading-5 font-medium text-muted">{title}</h3>
      <div className="relative border-l pb-4 pl-4 group-last:border-transparent group-last:pb-0">
        <span className="absolute top-1.5 -left-[4.5px] size-2 rounded-full bg-accent" />
        {children}
      </div>
    </li>
  );
}

function Name({ children }: { children: ReactNode }): ReactNode {
  return <p className="font-mono text-xs leading-5 font-semibold wrap-anywhere">{children}</p>;
}

/** The name once for each group, with what that group took marked. Groups may nest, so they get a line each. */
function Captures({ step: { input = '', captures = [] } }: { step: TraceStep }): ReactNode {
  return captures
    .filter(({ group, start, end }) => group > 0 && end > start)
    .map(({ group, start, end }) => (
      <p key={group} className="ml-5.5 font-mono text-xs leading-6 wrap-anywhere text-muted">
        <span className="mr-3 font-semibold text-accent">${group}</span>
        {input.slice(0, start)}
        <mark className="rounded bg-accent-soft px-0.5 py-0.5 font-semibold text-accent">
          {input.slice(start, end)}
        </mark>
        {input.slice(end)}
      </p>
    ));
}

function Steps({ steps }: { steps: readonly TraceStep[] }): ReactNode {
  return (
    <div className="-mx-3.5 -mt-2.5 -mb-1">
      <TraceView steps={steps} />
    </div>
  );
}

/** Login name, `cn=auth` DN, each pattern tried, the search, and the DN that comes out. */
export function MappingStages({
  steps,
  dn,
}: {
  steps: readonly TraceStep[];
  dn: string | undefined;
}): ReactNode {
  const start = steps.find(({ kind, output }) => kind === 'note' && output !== undefined);
  const patterns = steps.filter(({ kind }) => kind === 'mapping');
  const lookup = steps.filter((step) => step !== start && step.kind !== 'mapping');
  return (
    <ol>
      {start && (
        <>
          <Stage title="Login name">
            <Name>{start.input}</Name>
          </Stage>
          <Stage title="As a DN">
            <Name>{start.output}</Name>
          </Stage>
        </>
      )}
      <Stage title="Patterns">
        {patterns.length === 0 && (
          <p className="text-xs leading-5 text-muted">
            No authz-regexp is tried, so the name stays as it is.
          </p>
        )}
        {patterns.map((step, index) => (
          <div key={index} className="pb-1">
            <Steps steps={[step]} />
            <Captures step={step} />
          </div>
        ))}
      </Stage>
      {lookup.length > 0 && (
        <Stage title={lookup.some(({ kind }) => kind === 'check') ? 'Search' : 'Result'}>
          <Steps steps={lookup} />
        </Stage>
      )}
      <Stage title="Final DN">
        <Name>{dn === undefined ? 'undetermined' : readableDn(dn) || 'anonymous'}</Name>
      </Stage>
    </ol>
  );
}
