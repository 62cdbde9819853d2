'use client';
import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { TightenInput } from '@/lib/analysis/tighten/types';
import { parseDn } from '@/lib/ldap/dn/dn';
import type { Scope } from '@/lib/ldap/dn/normal-dn';
import { parseFilter } from '@/lib/ldap/filter/filter';
import type { Parsed } from '@/lib/ldap/parsed';
import { scopeSchema } from '@/lib/simulator/questions';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Button, IconButton } from '@/components/ui/Button';
import { Dialog, DialogFooter } from '@/components/ui/Dialog';
import { Field, Input } from '@/components/ui/forms/Field';
import { Proposal } from './Proposal';

interface TypedSearch {
  /** Missing until it is typed, while the dataset's suffix stands in. */
  readonly base?: string;
  readonly scope: Scope;
  readonly filter: string;
  readonly attributes: string;
}

const BLANK: TypedSearch = { scope: 'sub', filter: '', attributes: '' };

function problemIn(read: Parsed<unknown>): string | undefined {
  // A field shows plain text.
  return read.ok ? undefined : read.error.message.replaceAll('`', '"');
}

interface SearchFieldsProps {
  search: TypedSearch;
  number: number;
  suffix: string;
  showsProblem: boolean;
  onChange: (search: TypedSearch) => void;
  onRemove?: () => void;
}

function SearchFields({
  search,
  number,
  suffix,
  showsProblem,
  onChange,
  onRemove,
}: SearchFieldsProps): ReactNode {
  const { base = suffix, scope, filter, attributes } = search;
  const baseProblem = showsProblem ? problemIn(parseDn(base)) : undefined;
  const problem = showsProblem && filter ? problemIn(parseFilter(filter)) : undefined;
  const set = (changes: Partial<TypedSearch>): void => onChange({ ...search, ...changes });
  return (
    <div
      role="group"
      aria-label={`Search ${number}`}
      className="flex flex-wrap items-start gap-3 rounded-lg border p-3"
    >
      <Field label="Base" error={baseProblem} className="min-w-40 flex-2">
        <Input
          mono
          aria-invalid={!!baseProblem}
          value={base}
          onChange={({ target }) => set({ base: target.value })}
        />
      </Field>
      <ChoiceField
        label="Scope"
        choices={scopeSchema.options}
        value={scope}
        onChange={(chosen) => set({ scope: chosen })}
      />
      <Field label="Filter" error={problem} className="min-w-40 flex-2">
        <Input
          mono
          required
          aria-invalid={!!problem}
          placeholder="(uid=ann)"
          value={filter}
          onChange={({ target }) => set({ filter: target.value })}
        />
      </Field>
      <Field label="Attributes" className="min-w-28 flex-1">
        <Input
          mono
          required
          placeholder="cn mail"
          value={attributes}
          onChange={({ target }) => set({ attributes: target.value })}
        />
      </Field>
      {onRemove && (
        <IconButton icon={X} label={`Remove search ${number}`} className="mt-5.5" onClick={onRemove} />
      )}
    </div>
  );
}

function NewApplicationDialog({ onClose }: { onClose: () => void }): ReactNode {
  const suffix = useSimulated('overview', null).data?.examples.base ?? '';
  const [dn, setDn] = useState('');
  const [searches, setSearches] = useState([BLANK]);
  const [wasSent, setSent] = useState(false);
  const [input, setInput] = useState<TightenInput>();
  const dnProblem = wasSent ? problemIn(parseDn(dn.trim())) : undefined;
  const propose = (): void => {
    setSent(true);
    const examples = searches.map(({ base = suffix, attributes, ...rest }) => ({
      ...rest,
      base,
      attributes: attributes.split(/[\s,]+/).filter(Boolean),
    }));
    const read = [
      parseDn(dn.trim()),
      ...examples.flatMap(({ base, filter }) => [parseDn(base), parseFilter(filter)]),
    ];
    if (read.every(({ ok }) => ok)) setInput({ as: dn.trim(), examples });
  };
  return (
    <Dialog
      wide
      title="Rules for a new application"
      description="Give a few searches that it will make. It gets what those need, with any values, and nothing else."
      onClose={onClose}
    >
      {input ? (
        <Proposal input={input} onBack={() => setInput(undefined)} onClose={onClose} />
      ) : (
        <form
          className="flex flex-col gap-3"
          onSubmit={(event) => {
            event.preventDefault();
            propose();
          }}
        >
          <Field label="It binds as" error={dnProblem}>
            <Input
              mono
              required
              autoFocus
              aria-invalid={!!dnProblem}
              pattern=".*\S.*"
              placeholder={`cn=wiki,${suffix || 'dc=example,dc=com'}`}
              value={dn}
              onChange={({ target }) => setDn(target.value)}
            />
          </Field>
          {searches.map((search, index) => (
            <SearchFields
              key={index}
              search={search}
              number={index + 1}
              suffix={suffix}
              showsProblem={wasSent}
              onChange={(changed) => setSearches(searches.with(index, changed))}
              onRemove={searches.length > 1 ? () => setSearches(searches.toSpliced(index, 1)) : undefined}
            />
          ))}
          <DialogFooter>
            <Button icon={Plus} className="mr-auto" onClick={() => setSearches([...searches, BLANK])}>
              Add a search
            </Button>
            <Button onClick={onClose}>Cancel</Button>
            <Button type="submit" variant="primary">
              Propose rules
            </Button>
          </DialogFooter>
        </form>
      )}
    </Dialog>
  );
}

export function NewApplicationButton(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button icon={Plus} onClick={() => setOpen(true)}>
        New application
      </Button>
      {isOpen && <NewApplicationDialog onClose={() => setOpen(false)} />}
    </>
  );
}
