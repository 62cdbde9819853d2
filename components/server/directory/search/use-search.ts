import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { EntrySearch } from '@/components/api/server/entries';
import { toFilter } from '@/components/shared/tree/search-filter';
import type { EntryRows } from '../live-directory';
import { useLiveDirectory } from '../use-live-directory';
import type { Search } from './SavedSearches';

export interface RunningSearch {
  readonly asked: EntrySearch & Pick<Search, 'columns'>;
  readonly queryKey: readonly unknown[];
  readonly query: UseQueryResult<EntryRows>;
}

/** Asks nothing while the filter is empty. */
export function useSearch(search: Search): RunningSearch {
  const { directory, key } = useLiveDirectory();
  // The scope comes from the page's URL. If it is wrong, the API's error says so.
  const scope = search.scope as EntrySearch['scope'];
  const asked = { ...search, scope, filter: search.filter && toFilter(search.filter) };
  const queryKey = [...key, 'search', asked];
  const query = useQuery({
    queryKey,
    queryFn: () => directory.search(asked),
    enabled: search.filter !== '',
    structuralSharing: false,
    refetchOnWindowFocus: false,
  });
  return { asked, queryKey, query };
}
