import type { ReactNode } from 'react';
import { Button } from '@/components/ui/Button';

/** For a password that was refused before, and that the console therefore held back. */
export function SendAgainButton({ onClick }: { onClick: () => void }): ReactNode {
  return (
    <Button size="sm" title="If it is still wrong, that is one more failed bind." onClick={onClick}>
      Send it again
    </Button>
  );
}
