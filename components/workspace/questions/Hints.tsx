'use client';
import type { ReactNode } from 'react';
import type { Hint } from '@/lib/simulator/answers';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { useSeedSwitch } from '@/components/shared/simulation/use-seed-switch';
import { Button } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Prose } from '@/components/ui/text/Prose';

function HintCallout({ hint: { text, file, line, offersSeed } }: { hint: Hint }): ReactNode {
  const { canEdit, dataset } = useWorkspace();
  const { mutate, isPending, error } = useSeedSwitch();
  const offer = offersSeed && canEdit && dataset && !dataset.seed && (
    <Button size="sm" busy={isPending} onClick={() => mutate(true)}>
      Load it as ldapadd would
    </Button>
  );
  return (
    <>
      <Callout tone="accent" action={offer}>
        {/* The flag is the command line's way to do what the button does. */}
        <Prose text={text.replace(' (--seed)', '')} /> {file && line && <LineLink place={{ file, line }} />}
      </Callout>
      <ErrorCallout error={error} />
    </>
  );
}

/** The causes of what may surprise in an answer. */
export function Hints({ hints = [] }: { hints?: readonly Hint[] }): ReactNode {
  return (
    hints.length > 0 && (
      <div role="group" aria-label="Hints" className="flex flex-col gap-2">
        {hints.map((hint) => (
          <HintCallout key={hint.text} hint={hint} />
        ))}
      </div>
    )
  );
}
