'use client';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { FileQuestion } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DirectoryEntry, DirectoryNode } from '@/lib/ldap/dataset/directory';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { TextField } from '@/components/shared/pickers/TextField';
import { Notes } from '@/components/shared/simulation/Notes';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { AttributeTable } from '@/components/shared/tree/AttributeTable';
import { EntryHeader } from '@/components/shared/tree/EntryHeader';
import { parseUrlFilter, secretInFilter, toFilter } from '@/components/shared/tree/search-filter';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { NEVER_STALE } from '@/components/ui/never-stale';
import { readableDn } from '@/components/ui/text/readable-dn';
import { DirectoryTree } from './DirectoryTree';
import { SearchResults } from './SearchResults';
import type { OpenDirectory } from './use-dataset-directory';

interface DirectoryBrowserProps {
  source: OpenDirectory;
  /** Why an entry may not be there. */
  missing: string;
  actions?: (entry: DirectoryEntry) => ReactNode;
}

/** Tree, search and entry, for any directory. The entry and the search are kept in the URL. */
export function DirectoryBrowser({ source, missing, actions }: DirectoryBrowserProps): ReactNode {
  const [url, update] = useUrlState();
  const { directory, key } = source;
  const dn = url.get('dn');
  const search = url.get('filter') ?? '';
  const entry = useQuery({
    ...NEVER_STALE,
    queryKey: [...key, 'entry', dn],
    queryFn: async () => {
      const wanted = dn ?? (await directory.roots()).nodes[0]?.dn;
      return (wanted !== undefined && (await directory.entry(wanted))) || null;
    },
    placeholderData: keepPreviousData,
  });
  const selection = {
    source,
    selected: entry.data?.normalDn,
    onSelect: (node: DirectoryNode) => update({ dn: node.dn }),
  };
  const isSearching = search !== '' && parseFilter(toFilter(search)).ok;

  return (
    <div data-panes className="flex min-h-0 flex-1 max-sm:flex-col">
      <div className="flex flex-col max-sm:h-2/5 max-sm:border-b sm:w-2/5 sm:max-w-md sm:border-r">
        <TextField
          label="Search"
          placeholder="a name, or (mail=*@example.com)"
          value={search}
          parse={(text) => parseUrlFilter(toFilter(text))}
          onChange={(filter) => !secretInFilter(filter) && update({ filter: filter || undefined })}
          className="border-b p-3"
        />
        {isSearching ? (
          <SearchResults {...selection} filter={toFilter(search)} />
        ) : (
          <DirectoryTree {...selection} />
        )}
      </div>
      <section aria-label="Entry" tabIndex={0} className="flex min-w-0 flex-1 flex-col overflow-auto">
        <Simulated query={entry}>
          {(found) =>
            found ? (
              <>
                <EntryHeader dn={found.dn}>{actions?.(found)}</EntryHeader>
                {found.notes && (
                  <div className="border-b px-4 py-2">
                    <Notes notes={found.notes} />
                  </div>
                )}
                <AttributeTable
                  attributes={found.attributes}
                  onOpen={(next) => update({ dn: next }, 'push')}
                />
              </>
            ) : (
              dn !== null && (
                <EmptyState icon={FileQuestion} title="No such entry">
                  <p className="font-mono text-xs wrap-anywhere">{readableDn(dn)}</p>
                  {missing}
                </EmptyState>
              )
            )
          }
        </Simulated>
      </section>
    </div>
  );
}
