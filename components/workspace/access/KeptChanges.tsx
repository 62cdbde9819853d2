import { RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/components/ui/Button';
import { Panel } from '@/components/ui/layout/Panel';

/** The earlier questions whose changes the answer starts from. */
export function KeptChanges({
  steps,
  onForget,
}: {
  steps: readonly string[];
  onForget: () => void;
}): ReactNode {
  if (steps.length === 0) return null;
  const forget = (
    <Button size="sm" icon={RotateCcw} onClick={onForget}>
      Start again
    </Button>
  );
  return (
    <Panel title="Kept changes" description="Your question comes after these" actions={forget}>
      <ol className="list-decimal pl-6 wrap-anywhere marker:text-muted marker:tabular-nums">
        {steps.map((step, index) => (
          <li key={index} className="pl-1">
            {step}
          </li>
        ))}
      </ol>
    </Panel>
  );
}
