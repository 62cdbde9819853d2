import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { unknownAttributesNote } from '@/lib/ldap/filter/unknown-attributes';
import { limitAmong } from '@/lib/ldap/limits-line';
import { LastAnswer } from '@/components/shared/connection/LastAnswer';
import { LimitNotice } from '@/components/shared/connection/LimitNotice';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import type { NodeSelection } from '@/components/shared/tree/NodeList';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { VirtualList } from '@/components/ui/layout/VirtualList';
import { DnText } from '@/components/ui/text/DnText';
import { readableDn } from '@/components/ui/text/readable-dn';
import { MoreRows } from '../MoreRows';
import { useLiveDirectory, useLiveSchema } from '../use-live-directory';
import type { RunningSearch } from './use-search';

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

export function LiveResults({
  search: { asked, queryKey, query },
  selected,
  onSelect,
}: NodeSelection & { search: RunningSearch }): ReactNode {
  const { directory } = useLiveDirectory();
  const schema = useLiveSchema().data;
  const { data, error } = query;
  if (!data)
    return (
      <div className="p-3">
        <LoadingOrError error={error} />
      </div>
    );
  const { nodes, gaps, hasMore } = data;
  const misspelling = nodes.length === 0 && schema && unknownAttributesNote(asked.filter ?? '', schema);
  return (
    <LastAnswer of={query} className="mx-3 mt-2">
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
      {misspelling && (
        <Callout tone="warn" className="mx-3 mb-2">
          {misspelling}
        </Callout>
      )}
      {gaps.length > 0 && (
        <LimitNotice limit={limitAmong(gaps)} as={directory.as} className="mx-3 mb-2">
          {gaps.join(' ')}
        </LimitNotice>
      )}
      <div className={`${ROW} border-b pb-1 font-medium text-muted`}>
        <Cells first="Entry" rest={asked.columns.split(/[\s,]+/).filter(Boolean)} />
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
    </LastAnswer>
  );
}
