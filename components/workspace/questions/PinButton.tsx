'use client';
import { Pin } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import type { WrittenExpectation } from '@/lib/analysis/expectations/format';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { useCurrentAction } from './use-current-action';
import { useRewriteExpectations } from './use-expectations';

/** `make` gives nothing for an answer that cannot be pinned. */
export function PinButton({ make }: { make: () => Promise<WrittenExpectation | undefined> }): ReactNode {
  const rewrite = useRewriteExpectations();
  const makeCurrent = useCurrentAction(make);
  const pin = async (): Promise<void> => {
    const expectation = await makeCurrent().catch((error: Error) => error);
    if (!expectation || expectation instanceof Error)
      return void toast.error(expectation?.message ?? 'This answer cannot be pinned.');
    await rewrite(
      (pins, text) => pins.withExpectation(text, expectation),
      `Pinned as an expectation in your draft: ${expectation.name}`,
    );
  };
  return (
    useWorkspace().canEdit && (
      <Button size="sm" icon={Pin} title="Expect this answer from now on" onClick={() => void pin()}>
        Pin
      </Button>
    )
  );
}
