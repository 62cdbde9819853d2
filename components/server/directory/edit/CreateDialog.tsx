import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { formatRdn, splitDn } from '@/lib/ldap/dn/dn';
import { childDn } from '@/lib/ldap/dn/normal-dn';
import {
  draftOf,
  filledIn,
  valuesIn,
  withRequired,
  withValues,
  type EntryDraft,
} from '@/lib/ldap/edit/draft';
import { isPasswordAttribute, withPasswordStandIn } from '@/lib/ldap/edit/passwords';
import { draftFrom, ENTRY_TEMPLATES, type EntryTemplate } from '@/lib/ldap/edit/templates';
import type { Change } from '@/lib/ldap/ldif/change';
import { failed, parsed, type Parsed } from '@/lib/ldap/parsed';
import type { Schema } from '@/lib/ldap/schema/schema';
import { fetchNextFreeId } from '@/components/api/server/entries';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { Field, Input, Select } from '@/components/ui/forms/Field';
import { Prose } from '@/components/ui/text/Prose';
import { readableDn } from '@/components/ui/text/readable-dn';
import { useLiveDirectory } from '../use-live-directory';
import { DraftFields } from './DraftFields';
import type { EntryDialogProps } from './entry-dialog';
import { EntryChangeDialog } from './EntryChangeDialog';

interface NewEntry {
  title: string;
  draft: EntryDraft;
  naming: string;
  parent: string;
  notice?: string;
}

function toAdd({ draft, naming, parent }: NewEntry, schema: Schema): Parsed<Change> {
  const attributes = filledIn(withPasswordStandIn(withRequired(draft, schema)));
  const [value] = valuesIn(attributes, naming);
  const missing = withRequired(attributes, schema).filter(({ values }) => values.length === 0);
  const names = new Set([
    ...(value === undefined ? [naming] : []),
    ...missing.map(({ attribute }) => attribute),
  ]);
  if (value === undefined || names.size > 0) return failed(`Fill in ${[...names].join(', ')}.`, 0, 0);
  return parsed({ kind: 'add', dn: childDn(formatRdn([{ type: naming, value }]), parent), attributes });
}

function NewEntryForm({ start, schema, onOpen, onClose }: EntryDialogProps & { start: NewEntry }): ReactNode {
  const { directory } = useLiveDirectory();
  const [form, setForm] = useState(start);
  const change = toAdd(form, schema);
  const names = new Set([form.naming, ...withRequired(form.draft, schema).map(({ attribute }) => attribute)]);
  const write = async (add: Change): Promise<void> => {
    await directory.write(add);
    onOpen(add.dn);
  };
  return (
    <EntryChangeDialog
      title={start.title}
      description={change.ok ? readableDn(change.value.dn) : `Under ${form.parent}`}
      change={change}
      isDirty={form !== start}
      write={write}
      onClose={onClose}
    >
      <div className="flex gap-3">
        <Field label="Named by" className="w-56">
          <Select value={form.naming} onChange={({ target }) => setForm({ ...form, naming: target.value })}>
            {[...names]
              .filter((name) => name !== 'objectClass' && !isPasswordAttribute(name))
              .map((name) => (
                <option key={name}>{name}</option>
              ))}
          </Select>
        </Field>
        <Field label="Parent" className="flex-1">
          <Input
            mono
            value={form.parent}
            onChange={({ target }) => setForm({ ...form, parent: target.value })}
          />
        </Field>
      </div>
      {start.notice && (
        <Callout tone="warn">
          <Prose text={start.notice} />
        </Callout>
      )}
      <DraftFields draft={form.draft} schema={schema} onChange={(draft) => setForm({ ...form, draft })} />
    </EntryChangeDialog>
  );
}

export function CreateDialog(props: EntryDialogProps): ReactNode {
  const { directory } = useLiveDirectory();
  const parent = readableDn(props.entry.dn);
  const start = useMutation({
    mutationFn: async (template: EntryTemplate): Promise<NewEntry> => {
      const { label, naming, numbered } = template;
      const blank = { title: `New entry: ${label}`, naming, parent, draft: draftFrom(template) };
      if (!numbered) return blank;
      return fetchNextFreeId(directory.serverId, numbered).then(
        ({ next }) => ({ ...blank, draft: draftFrom(template, next) }),
        ({ message }: Error) => ({ ...blank, notice: message }),
      );
    },
  });
  if (start.data) return <NewEntryForm {...props} start={start.data} />;
  return (
    <Dialog title="New entry" description={`Under ${parent}`} onClose={props.onClose}>
      <div className="grid grid-cols-2 gap-2">
        {ENTRY_TEMPLATES.filter(({ classes }) => classes.every((name) => props.schema.objectClass(name))).map(
          (template) => (
            <Button
              key={template.label}
              busy={start.isPending && start.variables === template}
              onClick={() => start.mutate(template)}
            >
              {template.label}
            </Button>
          ),
        )}
      </div>
    </Dialog>
  );
}

export function CopyDialog(props: EntryDialogProps): ReactNode {
  const { naming, parent } = splitDn(props.entry.dn);
  const original = draftOf(props.entry);
  // Two accounts with one uidNumber would own each other's files.
  const unique = valuesIn(original, 'uidNumber').length > 0 ? [naming, 'uidNumber'] : [naming];
  const draft = unique.reduce((copy, name) => withValues(copy, name, []), original);
  const [start] = useState({ title: 'Copy the entry', draft, naming, parent: readableDn(parent) });
  return <NewEntryForm {...props} start={start} />;
}
