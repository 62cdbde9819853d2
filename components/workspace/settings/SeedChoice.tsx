'use client';
import type { ReactNode } from 'react';
import { listed } from '@/lib/base/sentence';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { SeedRefusal } from '@/components/shared/simulation/SeedRefusal';
import { useSeedSwitch } from '@/components/shared/simulation/use-seed-switch';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { ErrorCallout } from '@/components/ui/Callout';
import { Checkbox } from '@/components/ui/forms/Field';

export function SeedChoice({ isSeed }: { isSeed: boolean }): ReactNode {
  const { canEdit } = useWorkspace();
  const { mutate, isPending, variables, error } = useSeedSwitch();
  const additions = useSimulated('seedAdditions', null).data ?? [];
  const refusal = useSimulated('seedRefusal', isSeed ? null : undefined).data;
  return (
    <div className="mt-3 flex flex-col gap-1 border-t pt-3">
      <Checkbox
        label="Load it as ldapadd would"
        checked={isPending ? variables : isSeed}
        disabled={!canEdit}
        onChange={({ target }) => !isPending && mutate(target.checked)}
      />
      <p className="pl-5.5 text-xs text-muted">
        For a hand-written seed: each entry passes through the overlays. Leave it off for an export from a
        server.{' '}
        {additions.length > 0 && (
          <span className="font-medium text-ink">
            This one looks hand-written: the overlays {isSeed ? 'add' : 'would add'} {listed(additions)}.
          </span>
        )}
      </p>
      <ErrorCallout error={error} className="mt-1" />
      {isSeed && refusal && <SeedRefusal reason={refusal} className="mt-1" />}
    </div>
  );
}
