// The parts of a way to more rights, as Review and Impact show them.
import { clsx } from 'clsx';
import { MoveRight, TriangleAlert } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { STEPS_CAUTION, actorWords, gainWords } from '@/lib/analysis/review/export/words';
import type { Way, WayStep } from '@/lib/analysis/review/ways/types';
import { countOf } from '@/lib/base/plural';
import { capitalized } from '@/lib/base/sentence';
import { IdentityList } from '@/components/shared/simulation/IdentityList';
import { CopyButton } from '@/components/ui/CopyButton';
import { Part } from '@/components/ui/layout/Part';
import { Prose } from '@/components/ui/text/Prose';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';
import { QuotedLines } from './QuotedLines';

/** The chain runs across where there is room, and else downwards. */
export function WayGraph({ graph: { nodes, arrows } }: Pick<Way, 'graph'>): ReactNode {
  return (
    <figure aria-label="The way as a graph" className="@container">
      <div className="flex items-center gap-1.5 text-xs @max-2xl:flex-col @max-2xl:items-start">
        {nodes.map((node, index) => (
          <Fragment key={index}>
            <span
              className={clsx(
                'min-w-0 rounded-md border px-2.5 py-1.5 font-medium wrap-anywhere',
                index === nodes.length - 1
                  ? 'border-danger/40 bg-danger-soft'
                  : 'border-line-strong bg-canvas',
              )}
            >
              <Prose text={node} />
            </span>
            {index < nodes.length - 1 && (
              <span className="flex min-w-0 items-center gap-1 text-muted @max-2xl:pl-3">
                <span aria-hidden className="h-px w-3 shrink-0 bg-current @max-2xl:hidden" />
                <span className="@2xl:text-center">{arrows[index]}</span>
                <MoveRight aria-hidden className="size-4 shrink-0 @max-2xl:order-first @max-2xl:rotate-90" />
              </span>
            )}
          </Fragment>
        ))}
      </div>
    </figure>
  );
}

export function WhoHasIt({
  identities,
  onOpen,
}: Pick<Way, 'identities'> & { onOpen?: (dn: string) => void }): ReactNode {
  return (
    <Part title={`Who has it: ${countOf(identities.length, 'identity', 'identities')}`}>
      <IdentityList dns={identities} rowsInView={4.5} onOpen={onOpen} />
    </Part>
  );
}

function Step({ step, number }: { step: WayStep; number: number }): ReactNode {
  return (
    <li className="flex flex-col gap-1">
      <p>
        {number}. <Prose text={capitalized(step.action)} />
        <span className="block text-xs text-muted">
          As <WrappedDnText text={actorWords(step)} />
        </span>
      </p>
      <div className="flex items-start rounded-md border">
        <pre className="min-w-0 flex-1 px-2 py-1.5 text-xs whitespace-pre-wrap">{step.ldif.trimEnd()}</pre>
        <CopyButton label={`Copy the LDIF of step ${number}`} text={step.ldif} />
      </div>
      {step.line && <QuotedLines lines={[step.line]} />}
    </li>
  );
}

export function WaySteps({ way: { steps, gains } }: { way: Way }): ReactNode {
  return (
    <Part title="Steps, and the clauses that allow them">
      <p className="mb-2 flex gap-1.5 text-xs text-warn">
        <TriangleAlert aria-hidden className="h-lh w-3.5 shrink-0" />
        {STEPS_CAUTION}
      </p>
      <ol className="flex flex-col gap-3">
        {steps.map((step, index) => (
          <Step key={index} step={step} number={index + 1} />
        ))}
      </ol>
      <p className="mt-3 mb-1">
        Gains
        <span className="block text-xs text-muted">
          <WrappedDnText text={capitalized(gainWords(gains))} />
        </span>
      </p>
      {gains.line && <QuotedLines lines={[gains.line]} />}
    </Part>
  );
}

/** For a way that is only shown, with nothing to do about it here. */
export function WayDetails({ way }: { way: Way }): ReactNode {
  return (
    <>
      <WayGraph graph={way.graph} />
      <WhoHasIt identities={way.identities} />
      <WaySteps way={way} />
    </>
  );
}
