import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ArrowLeft, EyeOff, FileQuestion, MousePointerClick } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import type { DirectoryNode } from '@/lib/ldap/dataset/directory';
import { isOutage } from '@/components/api/errors';
import { LastAnswer } from '@/components/shared/connection/LastAnswer';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { SECRET_IN_FILTER, secretInFilter } from '@/components/shared/tree/search-filter';
import { Button } from '@/components/ui/Button';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { readableDn } from '@/components/ui/text/readable-dn';
import type { EntryDialog } from './EntryActions';
import { EntryView } from './EntryView';
import type { LiveEntry } from './live-directory';
import { LiveTree } from './LiveTree';
import { LiveResults } from './search/LiveResults';
import type { Search } from './search/SavedSearches';
import { SearchForm } from './search/SearchForm';
import { useSearch } from './search/use-search';
import { useLiveDirectory, useLiveSchema } from './use-live-directory';

/** Tree, search and entry. A dialog keeps the entry that it began with, so no reload disturbs an edit. */
export function LiveBrowser(): ReactNode {
  const { directory, key, refresh } = useLiveDirectory();
  const [url, update] = useUrlState();
  const schema = useLiveSchema().data;
  const [task, setTask] = useState<{ Dialog: EntryDialog; entry: LiveEntry }>();
  const roots = useQuery({ queryKey: [...key, 'roots'], queryFn: () => directory.children('') });
  const search = {
    filter: url.get('filter') ?? '',
    base: url.get('base') ?? '',
    scope: url.get('scope') ?? 'sub',
    columns: url.get('columns') ?? 'cn, mail',
  };
  const running = useSearch(search);
  const found = running.query.data?.nodes;
  const onlyResult = found?.length === 1 ? found[0] : undefined;
  const dn = url.get('dn') ?? (search.filter ? onlyResult : roots.data?.nodes[0])?.dn;
  const entry = useQuery({
    queryKey: [...key, 'entry', dn],
    queryFn: () => directory.entry(dn ?? ''),
    enabled: dn !== undefined,
    placeholderData: keepPreviousData,
    structuralSharing: false,
  });
  const shown = dn === undefined || (entry.error && !isOutage(entry.error)) ? undefined : entry.data;
  // A phone has room for the list or for the entry.
  const isEntryChosen = url.has('dn');
  const open = (next: string | undefined): void => update({ dn: next }, 'push');
  const selection = { selected: shown?.normalDn, onSelect: (node: DirectoryNode) => update({ dn: node.dn }) };
  const startSearch = (next: Search): void => {
    if (secretInFilter(next.filter)) return void toast.error(SECRET_IN_FILTER);
    if (JSON.stringify(next) !== JSON.stringify(search))
      return update({ ...next, dn: next.filter ? undefined : dn }, 'push');
    refresh();
  };
  const startTask = (Dialog: EntryDialog, chosen: LiveEntry): void => {
    // The change may take the entry out of the results.
    if (search.filter) update({ dn: chosen.dn });
    setTask({ Dialog, entry: chosen });
  };
  const tree = roots.data?.nodes.length ? (
    <LiveTree roots={roots.data.nodes} {...selection} />
  ) : (
    <EmptyState icon={EyeOff} title="Nothing to see">
      The server has no entry, or shows none to this identity.
    </EmptyState>
  );

  return (
    <div data-panes className="flex min-h-0 flex-1">
      <div
        className={clsx(
          'flex w-full flex-col sm:border-r',
          search.filter ? 'sm:w-1/2' : 'sm:w-2/5 sm:max-w-md',
          isEntryChosen && 'max-sm:hidden',
        )}
      >
        <SearchForm search={search} isSearching={running.query.isFetching} onSearch={startSearch} />
        {search.filter ? (
          <LiveResults search={running} {...selection} />
        ) : roots.data ? (
          tree
        ) : (
          <div className="p-3">
            <LoadingOrError error={roots.error} />
          </div>
        )}
      </div>
      <section
        aria-label="Entry"
        tabIndex={0}
        className={clsx('flex min-w-0 flex-1 flex-col overflow-auto', !isEntryChosen && 'max-sm:hidden')}
      >
        <Button
          variant="ghost"
          icon={ArrowLeft}
          className="mt-1 ml-1 self-start sm:hidden"
          onClick={() => open(undefined)}
        >
          Back to the list
        </Button>
        {shown && (
          <LastAnswer of={entry} className="m-3">
            {/* While the chosen entry loads, the buttons of the last one must not work. */}
            <div
              inert={entry.isPlaceholderData}
              className={clsx('flex shrink-0 flex-col', entry.isPlaceholderData && 'opacity-60')}
            >
              <EntryView entry={shown} onOpen={open} onStart={(Dialog) => startTask(Dialog, shown)} />
            </div>
          </LastAnswer>
        )}
        {dn === undefined && !!found?.length && (
          <EmptyState icon={MousePointerClick} title="Choose an entry">
            Select a result to see and change it.
          </EmptyState>
        )}
        {shown === null && (
          <EmptyState icon={FileQuestion} title="No such entry">
            <p className="font-mono text-xs wrap-anywhere">{readableDn(dn ?? '')}</p>
            It does not exist, or the server hides it from this identity.
          </EmptyState>
        )}
        {shown === undefined && dn !== undefined && (
          <div className="p-3">
            <LoadingOrError error={entry.error} />
          </div>
        )}
      </section>
      {task && schema && (
        <task.Dialog entry={task.entry} schema={schema} onOpen={open} onClose={() => setTask(undefined)} />
      )}
    </div>
  );
}
