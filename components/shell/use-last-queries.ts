import { usePathname, useSearchParams } from 'next/navigation';
import { useState } from 'react';

/** The query that each visited screen had last, by the screen's path. */
export function useLastQueries(): ReadonlyMap<string, string> {
  const path = usePathname();
  const query = useSearchParams().toString();
  const [queries, setQueries] = useState(new Map([[path, query]]));
  if (queries.get(path) !== query) setQueries(new Map(queries).set(path, query));
  return queries;
}
