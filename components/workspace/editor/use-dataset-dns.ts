import { proxy } from 'comlink';
import { useEffect, useEffectEvent } from 'react';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { languageFor } from '@/components/workspace/language/use-language';

const DN_COUNT = 30;

/** Lets completion, in the language worker, ask the simulation worker for DNs. */
export function useDatasetDns(): void {
  const { store } = useWorkspace();
  const { run } = useSimulation();
  const findDns = useEffectEvent((text: string) =>
    run('suggestDns', { text, limit: DN_COUNT }).then(
      ({ suggestions }) => suggestions.map(({ value }) => value),
      // Without the dataset there is still the rest to offer.
      () => [],
    ),
  );
  useEffect(() => {
    void languageFor(store.current().draft).setDnSource(proxy((text: string) => findDns(text)));
  }, [store]);
}
