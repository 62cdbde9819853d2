import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { EntrySearch } from '@/components/api/server/entries';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import type { NodeSelection } from '@/components/shared/tree/NodeList';
import { toFilter } from '@/components/shared/tree/search-filter';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { VirtualList } from '@/components/ui/layout/VirtualList';
import { DnText } from '@/components/ui/text/DnText';
import { readableDn } from '@/components/ui/text/readable-dn';
import { MoreRows } from '../MoreRows';
import { useLiveDirectory } from '../use-live-directory';
import type { Search } from './SavedSearches';

const ROW_HEIGHT = 26;
const ROW = 'flex items-center gap-3 px-3 text-left text-xs';

function Cells({ first, rest }: { first: ReactNode; rest: readonly string[] }): ReactNode {
  return (
    <>
      <span className="flex min-w-0 flex-2">{first}</span>
      {rest.map((text, index) => (
        <span key={index} title={text} className="min-w-0 flex-1 truncate">
          {text}
        </span>
      ))}
    </>
  );
}

export function LiveResults({ search, selected, onSelect }: NodeSelection & { search: Search }): ReactNode {
  const { directory, key } = useLiveDirectory();
  // The scope comes from the page's URL. If it is wrong, the API's error says so.
  const scope = search.scope as EntrySearch['scope'];
  const asked = { ...search, scope, filter: toFilter(search.filter) };
  const queryKey = [...key, 'search', asked];
  const { data, error } = useQuery({
    queryKey,
    queryFn: () => directory.search(asked),
    structuralSharing: false,
    refetchOnWindowFocus: false,
  });
  if (!data)
    return (
      <div className="p-3">
        <LoadingOrError error={error} />
      </div>
    );
  const { nodes, gaps, hasMore } = data;
  return (
    <>
      <div className="flex items-center gap-1 px-3 py-2">
        <p role="status" className="mr-auto text-xs text-muted">
          {nodes.length === 0 ? 'No entry found.' : countOf(nodes.length, 'entry', 'entries')}
          {hasMore && ' so far'}
        </p>
        {(['ldif', 'csv'] as const).map((format) => (
          <a
            key={format}
            download
            href={directory.exportUrl(asked, format)}
            className={buttonClass('ghost', 'sm')}
          >
            Export {format.toUpperCase()}
          </a>
        ))}
      </div>
      {gaps.length > 0 && (
        <Callout tone="warn" className="mx-3 mb-2">
          {gaps.join(' ')}
        </Callout>
      )}
      <div className={`${ROW} border-b pb-1 font-medium text-muted`}>
        <Cells first="Entry" rest={search.columns.split(/[\s,]+/).filter(Boolean)} />
      </div>
      <VirtualList
        role="group"
        aria-label="Search results"
        items={nodes}
        rowHeight={ROW_HEIGHT}
        className="flex-1"
      >
        {(node, index) => (
          <button
            type="button"
            aria-current={node.normalDn === selected}
            onClick={() => onSelect(node)}
            className={`${ROW} size-full hover:bg-hover aria-[current=true]:bg-accent-soft`}
          >
            <Cells first={<DnText dn={readableDn(node.dn)} />} rest={node.cells} />
            {data.extend && index === nodes.length - 1 && <MoreRows rows={data} queryKey={queryKey} />}
          </button>
        )}
      </VirtualList>
    </>
  );
}
