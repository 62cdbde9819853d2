import { useMutation, useQuery } from '@tanstack/react-query';
import { Bookmark, BookmarkPlus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import type { SavedSearch } from '@/lib/services/entries/saved-searches';
import { deleteSearch, fetchSavedSearches, saveSearch } from '@/components/api/server/saved-searches';
import { Button } from '@/components/ui/Button';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { Menu, MenuItem } from '@/components/ui/Menu';
import { useLiveDirectory } from '../use-live-directory';

export type Search = SavedSearch['query'];

export function SavedSearches({
  current,
  onChoose,
}: {
  current: Search;
  onChoose: (search: Search) => void;
}): ReactNode {
  const { directory, key } = useLiveDirectory();
  const [isNaming, setNaming] = useState(false);
  const { data, refetch } = useQuery({
    queryKey: [...key, 'saved-searches'],
    queryFn: () => fetchSavedSearches(directory.serverId),
  });
  const forget = useMutation({
    mutationFn: (name: string) => deleteSearch(directory.serverId, name),
    onSuccess: () => refetch(),
    onError: ({ message }) => toast.error(message),
  });
  const save = async (form: FormData): Promise<void> => {
    await saveSearch(directory.serverId, { name: formText(form, 'name'), query: current });
    await refetch();
  };
  const shown = data?.searches.find(({ query }) =>
    Object.entries(query).every(([part, text]) => current[part as keyof Search] === text),
  );
  return (
    <>
      <Menu
        trigger={
          <Button size="sm" icon={Bookmark}>
            Saved
          </Button>
        }
      >
        {data?.searches.map(({ name, query }) => (
          <MenuItem key={name} onSelect={() => onChoose(query)}>
            {name}
          </MenuItem>
        ))}
        {shown ? (
          <MenuItem icon={Trash2} onSelect={() => forget.mutate(shown.name)}>
            Forget “{shown.name}”
          </MenuItem>
        ) : (
          <MenuItem icon={BookmarkPlus} disabled={current.filter === ''} onSelect={() => setNaming(true)}>
            Save this search…
          </MenuItem>
        )}
      </Menu>
      {isNaming && (
        <FormDialog
          title="Save this search"
          description="Only you will see it."
          submitLabel="Save"
          onSubmit={save}
          onClose={() => setNaming(false)}
        >
          <Field label="Name">
            <Input name="name" required autoFocus />
          </Field>
        </FormDialog>
      )}
    </>
  );
}
