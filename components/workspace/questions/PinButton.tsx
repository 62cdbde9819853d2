'use client';
import { Pin } from 'lucide-react';
import type { ReactNode } from 'react';
import type { WrittenExpectation } from '@/lib/analysis/expectations/format';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { useRewriteExpectations } from './use-expectations';

export function PinButton({ make }: { make: () => Promise<WrittenExpectation> }): ReactNode {
  const rewrite = useRewriteExpectations();
  const pin = (): Promise<void> =>
    rewrite(
      make().then((expectation) => (pins, text) => pins.withExpectation(text, expectation)),
      'Pinned as an expectation in your draft.',
    );
  return (
    useWorkspace().canEdit && (
      <Button size="sm" icon={Pin} title="Expect this answer from now on" onClick={() => void pin()}>
        Pin
      </Button>
    )
  );
}
