import { ListFilter } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/Button';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { FilterBuilder } from './FilterBuilder';
import { SavedSearches, type Search } from './SavedSearches';

function readSearch(element: HTMLFormElement): Search {
  const form = new FormData(element);
  const text = (name: string): string => formText(form, name);
  return {
    filter: text('filter').trim(),
    base: text('base'),
    scope: text('scope') || 'sub',
    columns: text('columns'),
  };
}

/** Searches on Enter, not on each key: a part of a word can cost a server a scan of all entries. */
export function SearchForm({
  search,
  isSearching,
  onSearch,
}: {
  search: Search;
  isSearching: boolean;
  onSearch: (search: Search) => void;
}): ReactNode {
  const [isBuilding, setBuilding] = useState(false);
  return (
    <div className="flex flex-col gap-2 border-b p-3">
      <form
        key={JSON.stringify(search)}
        role="search"
        className="flex flex-col gap-2"
        onSubmit={(event) => {
          event.preventDefault();
          onSearch(readSearch(event.currentTarget));
        }}
      >
        <div className="flex gap-2">
          <Input
            mono
            name="filter"
            aria-label="Search"
            placeholder="a name, or (mail=*@example.com)"
            defaultValue={search.filter}
            className="flex-1"
          />
          <Button type="submit" busy={isSearching}>
            Search
          </Button>
        </div>
        <div hidden={search.filter === ''} className="grid grid-cols-[2fr_auto_2fr] gap-2">
          <Field label="Under">
            <Input mono name="base" placeholder="the whole directory" defaultValue={search.base} />
          </Field>
          <Field label="Scope">
            <Select name="scope" defaultValue={search.scope}>
              <option value="sub">Subtree</option>
              <option value="one">One level</option>
              <option value="base">Base only</option>
            </Select>
          </Field>
          <Field label="Columns">
            <Input mono name="columns" defaultValue={search.columns} />
          </Field>
        </div>
      </form>
      <div className="flex flex-wrap gap-2">
        <Button size="sm" icon={ListFilter} onClick={() => setBuilding(true)}>
          Build a filter
        </Button>
        <SavedSearches current={search} onChoose={onSearch} />
        {search.filter !== '' && (
          <Button
            size="sm"
            variant="ghost"
            className="ml-auto"
            onClick={() => onSearch({ ...search, filter: '' })}
          >
            Back to the tree
          </Button>
        )}
      </div>
      {isBuilding && (
        <FilterBuilder
          onBuilt={(filter) => onSearch({ ...search, filter })}
          onClose={() => setBuilding(false)}
        />
      )}
    </div>
  );
}
