import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ArrowLeft, EyeOff, FileQuestion } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { DirectoryNode } from '@/lib/ldap/dataset/directory';
import { isOutage } from '@/components/api/errors';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { Button } from '@/components/ui/Button';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { readableDn } from '@/components/ui/text/readable-dn';
import type { EntryDialog } from './EntryActions';
import { EntryView } from './EntryView';
import type { LiveEntry } from './live-directory';
import { LiveTree } from './LiveTree';
import { LiveResults } from './search/LiveResults';
import { SearchForm } from './search/SearchForm';
import { useLiveDirectory, useLiveSchema } from './use-live-directory';

/** Tree, search and entry. A dialog keeps the entry that it began with, so no reload disturbs an edit. */
export function LiveBrowser(): ReactNode {
  const { directory, key } = useLiveDirectory();
  const [url, update] = useUrlState();
  const schema = useLiveSchema().data;
  const [task, setTask] = useState<{ Dialog: EntryDialog; entry: LiveEntry }>();
  const roots = useQuery({ queryKey: [...key, 'roots'], queryFn: () => directory.children('') });
  const dn = url.get('dn') ?? roots.data?.nodes[0]?.dn;
  const entry = useQuery({
    queryKey: [...key, 'entry', dn],
    queryFn: () => directory.entry(dn ?? ''),
    enabled: dn !== undefined,
    placeholderData: keepPreviousData,
    structuralSharing: false,
  });
  const shown = entry.error && !isOutage(entry.error) ? undefined : entry.data;
  const search = {
    filter: url.get('filter') ?? '',
    base: url.get('base') ?? '',
    scope: url.get('scope') ?? 'sub',
    columns: url.get('columns') ?? 'cn, mail',
  };
  // A phone has room for the list or for the entry.
  const isEntryChosen = url.has('dn');
  const open = (next: string | undefined): void => update({ dn: next }, 'push');
  const selection = { selected: shown?.normalDn, onSelect: (node: DirectoryNode) => update({ dn: node.dn }) };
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
        <SearchForm search={search} onSearch={(next) => update(next, 'push')} />
        {search.filter ? (
          <LiveResults search={search} {...selection} />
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
          <EntryView entry={shown} onOpen={open} onStart={(Dialog) => setTask({ Dialog, entry: shown })} />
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
