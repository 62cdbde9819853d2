import { useState, type ReactNode } from 'react';
import type { ChangeRequest } from '@/lib/services/deployments/review/intents';
import type { DeployTarget } from '@/components/api/server/deployments';
import { Button } from '@/components/ui/Button';
import { Dialog } from '@/components/ui/Dialog';
import { Checkbox } from '@/components/ui/forms/Field';
import { DeploymentPanel } from './DeploymentPanel';
import { PlannedChange, type PlannedChangeProps } from './PlannedChange';

interface DeployChangeDialogProps {
  title: string;
  target: DeployTarget;
  change: ChangeRequest;
  /** Returns to the form in which the change was typed. */
  onBack?: () => void;
  onPlanAgain?: PlannedChangeProps['onPlanAgain'];
  onStarted?: () => void;
  onClose: () => void;
}

/** Plans a change, and then follows its deployment. */
export function DeployChangeDialog({
  title,
  target,
  change,
  onBack,
  onPlanAgain,
  onStarted,
  onClose,
}: DeployChangeDialogProps): ReactNode {
  const [startedId, setStartedId] = useState<number>();
  const [keepLater, setKeepLater] = useState(false);
  const caption = change.kind === 'deployment' && target.kind === 'server' && (
    <Checkbox
      label="Keep what was changed since in other settings"
      checked={keepLater}
      onChange={(event) => setKeepLater(event.target.checked)}
    />
  );
  const back = onBack && (
    <Button size="sm" onClick={onBack}>
      Back
    </Button>
  );
  return (
    <Dialog wide title={title} description={`On ${target.name}`} onClose={onClose}>
      {startedId === undefined ? (
        <PlannedChange
          target={target}
          change={change.kind === 'deployment' ? { ...change, keepLater } : change}
          caption={caption || back || 'Nothing is written until you go ahead.'}
          onPlanAgain={onPlanAgain}
          onStarted={({ id }) => {
            setStartedId(id);
            onStarted?.();
          }}
        />
      ) : (
        <DeploymentPanel id={startedId} takesFocus onDone={onClose} />
      )}
    </Dialog>
  );
}
