// Reads entries as they are stored, as far as a search can. collect alone has no switch, and the simulator undoes it.
import type { Connection } from '../connection/connection';
import { MANAGE_DSA_IT, RAW_VALUES } from '../connection/controls';
import type { SearchRequest, SearchResult } from '../connection/types';
import { pagesOf } from './listing';

export function snapshotPages(
  connection: Connection,
  search: Pick<SearchRequest, 'base' | 'scope' | 'filter'>,
): AsyncGenerator<SearchResult> {
  return pagesOf(connection, { ...search, attributes: ['*', '+'], controls: [MANAGE_DSA_IT, RAW_VALUES] });
}
