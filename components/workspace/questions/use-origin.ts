import { type Origin, datasetWords } from '@/lib/analysis/review/export/provenance';
import { useWorkspace } from '@/components/shared/draft/use-workspace';

/** What an export says that it was made from. */
export function useOrigin(): Omit<Origin, 'date'> {
  const { name, base, isDirty, dataset } = useWorkspace();
  return {
    revision: `${isDirty ? 'unsaved draft of ' : ''}revision ${base.number} of ${name}`,
    dataset: dataset ? datasetWords(dataset.name, dataset.entryCount, dataset.seed) : 'no dataset',
  };
}

export function datedNow(origin: Omit<Origin, 'date'>): Origin {
  return { ...origin, date: new Date().toISOString() };
}
