import { useState, type ReactNode } from 'react';
import { FormDialog } from '@/components/ui/Dialog';
import { useLeaveWarning } from './use-leave-warning';

/** Guards a dialog with typed work. Close it with `leave`, and render `question` in it. */
export function useDiscardQuestion(
  isDirty: boolean,
  onClose: () => void,
): { leave: () => void; question: ReactNode } {
  const [isAsking, setAsking] = useState(false);
  useLeaveWarning(isDirty, 'Discard your edit? It has not been written.', { onLeave: onClose });
  return {
    leave: () => (isDirty ? setAsking(true) : onClose()),
    question: isAsking && (
      <FormDialog
        title="Discard your edit?"
        description="It has not been written."
        submitLabel="Discard"
        submitVariant="danger"
        onSubmit={onClose}
        onClose={() => setAsking(false)}
      />
    ),
  };
}
