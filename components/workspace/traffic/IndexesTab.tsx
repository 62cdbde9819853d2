'use client';
import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { IndexAdvice, UnindexedSearch, UnusedIndex } from '@/lib/analysis/indexes/types';
import { countOf, plural } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import type { Fix } from '@/lib/config/diagnostic';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Answered } from '@/components/shared/simulation/Answered';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { Badge } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { Panel } from '@/components/ui/layout/Panel';
import { Table } from '@/components/ui/layout/Table';
import { UNKNOWN } from '@/components/ui/text/figures';
import { Prose } from '@/components/ui/text/Prose';
import { readableDn } from '@/components/ui/text/readable-dn';
import { Lead } from '@/components/workspace/questions/Lead';
import { formatSeconds } from './sentences';
import { useAnswerForDraft, useApplyFix } from '@/components/workspace/questions/use-draft-fix';

const ROWS_AT_FIRST = 25;
const CLIENTS_NAMED = 3;

/** Missing for a viewer, who cannot save the result. */
type OnFix = ((fix: Fix) => void) | undefined;

function summaryOf({ searches, indexes }: IndexAdvice): string {
  if (searches.length === 0) return 'The draft’s indexes serve every logged search.';
  const requests = searches.reduce((sum, search) => sum + search.requests, 0);
  const remedy = indexes.length > 0 ? `and ${countOf(indexes.length, 'new one')} would help` : 'and none can';
  return `No index serves ${countOf(requests, 'logged search', 'logged searches')} of ${countOf(searches.length, 'kind')}, ${remedy}.`;
}

function SearchRow({ search, onFix }: { search: UnindexedSearch; onFix: OnFix }): ReactNode {
  const { base, filter, clients, requests, seconds, refused, indexes, reason, fix } = search;
  const others = clients.length - CLIENTS_NAMED;
  const who = listed([...clients.slice(0, CLIENTS_NAMED), ...(others > 0 ? [`${others} more`] : [])]);
  return (
    <li aria-label={filter} className="flex flex-col gap-1 px-3 py-2">
      <div className="flex flex-wrap items-baseline gap-x-3 gap-y-1">
        <code className="min-w-48 flex-1 text-xs font-semibold wrap-anywhere">{filter}</code>
        {refused > 0 && <Badge tone="danger">{countOf(refused, 'was', 'were')} refused</Badge>}
        <span className="tabular-nums">
          {countOf(requests, 'search', 'searches')}
          {seconds !== undefined && `, ${formatSeconds(seconds)} in all`}
        </span>
      </div>
      <p className="text-xs wrap-anywhere text-muted">
        By {who}, under <code>{readableDn(base) || 'the root'}</code>. <Prose text={reason} />
      </p>
      {indexes.length > 0 && (
        <div className="flex items-center gap-3 rounded-md bg-canvas py-1 pr-1 pl-2">
          <ul className="min-w-0 flex-1">
            {indexes.map(({ line, suffix, replaces }) => (
              <li
                key={`${suffix} ${line}`}
                className="flex flex-wrap items-baseline gap-x-1 text-xs leading-6 text-muted"
              >
                <code className="mr-2 wrap-anywhere text-ink">{line}</code>
                {replaces && (
                  <>
                    in place of its index in <LineLink place={replaces} />
                  </>
                )}
              </li>
            ))}
          </ul>
          {fix && onFix && (
            <Button size="sm" icon={Plus} onClick={() => onFix(fix)}>
              Add to draft
            </Button>
          )}
        </div>
      )}
    </li>
  );
}

function UnusedIndexes({ unused }: { unused: readonly UnusedIndex[] }): ReactNode {
  return (
    <Panel
      title="Unused indexes"
      description="No logged filter needs these. Each slows writes a little."
      flush
    >
      <FirstOf items={unused} count={ROWS_AT_FIRST} className="border-t">
        {(shown) => (
          <Table columns={['Attribute', 'Unused', 'May still be needed by', 'Line']}>
            {shown.map((index, position) => (
              <tr key={position}>
                <td className="font-mono text-xs wrap-anywhere">{index.attribute}</td>
                <td className="font-mono text-xs">{index.kinds.join(',')}</td>
                <td>
                  <Prose text={index.neededBy ?? UNKNOWN} />
                </td>
                <td>
                  <LineLink place={index} />
                </td>
              </tr>
            ))}
          </Table>
        )}
      </FirstOf>
    </Panel>
  );
}

function Advice({ advice, onFix }: { advice: IndexAdvice; onFix: OnFix }): ReactNode {
  const { searches, indexes, fix, unused, notes } = advice;
  const addAll = fix && onFix && indexes.length > 1 && (
    <Button size="sm" variant="primary" icon={Plus} onClick={() => onFix(fix)}>
      Add {indexes.length === 2 ? 'both' : `all ${indexes.length}`} to draft
    </Button>
  );
  return (
    <>
      <Lead sentence={summaryOf(advice)} notes={notes} />
      {searches.length > 0 && (
        <Panel
          title={`${plural(searches.length, 'Search', 'Searches')} without an index`}
          description="The costliest first"
          actions={addAll}
          flush
        >
          <FirstOf items={searches} count={ROWS_AT_FIRST} className="border-t">
            {(shown) => (
              <ol className="divide-y">
                {shown.map((search, position) => (
                  <SearchRow key={position} search={search} onFix={onFix} />
                ))}
              </ol>
            )}
          </FirstOf>
        </Panel>
      )}
      {unused.length > 0 && <UnusedIndexes unused={unused} />}
    </>
  );
}

export function IndexesTab(): ReactNode {
  const { canEdit } = useWorkspace();
  const applyFix = useApplyFix();
  const query = useAnswerForDraft(
    ['indexes'],
    (run, _draft, signal) => run('indexAdvice', null, signal),
    true,
  );
  return (
    <Answered query={query}>
      {({ answer, draft }) =>
        answer ? (
          <Advice
            advice={answer}
            onFix={canEdit ? (fix) => applyFix(draft, fix, 'Added to your draft.') : undefined}
          />
        ) : (
          <Callout tone="warn">
            There is no advice while the draft has errors. Mend them in the editor.
          </Callout>
        )
      }
    </Answered>
  );
}
