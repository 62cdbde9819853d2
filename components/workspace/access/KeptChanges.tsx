'use client';
import { RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Panel } from '@/components/ui/layout/Panel';
import { useKeptChanges } from './use-kept-changes';

function StartAgain(): ReactNode {
  return (
    <Button size="sm" icon={RotateCcw} onClick={useKeptChanges().forget}>
      Start again
    </Button>
  );
}

/** The earlier questions whose changes the answer starts from. */
export function KeptChanges(): ReactNode {
  const { kept } = useKeptChanges();
  const { data: steps, error } = useSimulated('keptSteps', kept.length > 0 ? kept : undefined);
  if (kept.length === 0) return null;
  return (
    <Panel title="Kept changes" description="Your question comes after these" actions={<StartAgain />}>
      {error && <p>One of them no longer fits the draft. Undo your edit, or start again.</p>}
      <ol className="list-decimal pl-6 wrap-anywhere marker:text-muted marker:tabular-nums">
        {steps?.map((step, index) => (
          <li key={index} className="pl-1">
            {step}
          </li>
        ))}
      </ol>
    </Panel>
  );
}

/** For a view that starts from the dataset, whatever is kept. */
export function KeptChangesLeftOut(): ReactNode {
  const { kept } = useKeptChanges();
  return (
    kept.length > 0 && (
      <Callout tone="warn" action={<StartAgain />}>
        This view leaves out your {countOf(kept.length, 'kept change')}. Kept changes count only under “Ask”
        and “Who can”.
      </Callout>
    )
  );
}
