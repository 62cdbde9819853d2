import { Save } from 'lucide-react';
import type { ReactNode } from 'react';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { useShortcut } from '@/components/ui/hooks/use-shortcut';

/** Also answers Ctrl+S. A viewer gets no button. */
export function SaveButton({ onSave }: { onSave: () => void }): ReactNode {
  const { canEdit, isDirty } = useWorkspace();
  useShortcut('s', () => canEdit && isDirty && onSave());
  if (!canEdit) return null;
  return (
    <Button variant="primary" icon={Save} title="Ctrl+S" disabled={!isDirty} onClick={onSave}>
      Save
    </Button>
  );
}
