'use client';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Prose } from '@/components/ui/text/Prose';
import { useSeedSwitch } from './use-seed-switch';

/** Stands in for an answer while the configuration refuses the seed. */
export function SeedRefusal({ reason, className }: { reason: string; className?: string }): ReactNode {
  const { mutate, isPending } = useSeedSwitch();
  const undo = useWorkspace().canEdit && (
    <Button
      size="sm"
      busy={isPending}
      onClick={() => mutate(false, { onError: ({ message }) => toast.error(message) })}
    >
      Take the dataset as it is
    </Button>
  );
  return (
    <Callout tone="warn" action={undo} className={className}>
      The dataset does not load as a seed under this configuration. <Prose text={reason} />
    </Callout>
  );
}
