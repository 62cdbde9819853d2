'use client';
import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import { toast } from 'sonner';
import { setDatasetSeed } from '@/components/api/workspace/datasets';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulation } from './use-simulation';

/** Chooses whether the dataset is a seed. One that would not load is turned down, since it would stop every answer. */
export function useSeedSwitch(): UseMutationResult<void, Error, boolean> {
  const { id, refresh } = useWorkspace();
  const { run } = useSimulation();
  return useMutation({
    mutationFn: async (isSeed) => {
      const refusal = isSeed && (await run('seedRefusal', null));
      if (refusal) throw new Error(`The dataset does not load as a seed, so it stays as it is. ${refusal}`);
      await setDatasetSeed(id, isSeed);
      await refresh();
      toast.success(
        isSeed
          ? 'The dataset is now loaded as ldapadd would. Settings can undo that.'
          : 'The dataset is now taken as it is.',
      );
    },
  });
}
