import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { wrap, type Remote } from 'comlink';
import { useEffect, useState } from 'react';
import type { LanguageService } from '@/lib/language/service';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { draftId } from '@/components/shared/draft/draft-id';
import { useWorkspace } from '@/components/shared/draft/use-workspace';

/** A pause in typing that is too short to notice. */
const DEBOUNCE_MS = 120;

let worker: Remote<LanguageService> | undefined;
let sent: Snapshot | undefined;

export function startLanguage(): Remote<LanguageService> {
  return (worker ??= wrap(new Worker(new URL('./language.worker.ts', import.meta.url), { type: 'module' })));
}

/** The language worker, up to date with this draft. It answers in the order that it is asked. */
export function languageFor(draft: Snapshot): Remote<LanguageService> {
  const language = startLanguage();
  if (sent !== draft) void language.update((sent = draft));
  return language;
}

/** The draft as it was when typing last paused. */
export function useDebouncedDraft(): Snapshot {
  const { draft } = useWorkspace();
  const [debounced, setDebounced] = useState(draft);
  useEffect(() => {
    const timer = setTimeout(() => setDebounced(draft), DEBOUNCE_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  return debounced;
}

/** Asks the worker about the draft, and again when it changes. The last answer stays until the next arrives. */
export function useLanguage<T>(
  key: readonly unknown[],
  ask: (language: Remote<LanguageService>) => Promise<T>,
): UseQueryResult<T> & { isCurrent: boolean } {
  const { id, draft } = useWorkspace();
  const debounced = useDebouncedDraft();
  const query = useQuery<T>({
    queryKey: ['language', id, draftId(debounced), ...key],
    queryFn: () => ask(languageFor(debounced)),
    placeholderData: (previous) => previous,
    structuralSharing: false,
    staleTime: Infinity,
    gcTime: 0,
  });
  return { ...query, isCurrent: debounced === draft && query.isSuccess && !query.isPlaceholderData };
}
