import { useState, type ReactNode } from 'react';
import {
  attributesFor,
  transferName,
  valuesIn,
  withRequired,
  withValues,
  type EntryDraft,
} from '@/lib/ldap/edit/draft';
import type { Schema } from '@/lib/ldap/schema/schema';
import { isSecretType } from '@/lib/ldap/secret-values';
import { Badge } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { Field } from '@/components/ui/forms/Field';
import { SuggestedInput } from '@/components/ui/forms/SuggestedInput';
import { ValueFields } from './ValueFields';

interface DraftFieldsProps {
  draft: EntryDraft;
  schema: Schema;
  /** Secret attributes that the entry has, and that are not edited here. Undefined for a new entry. */
  hidden?: readonly string[];
  onChange: (draft: EntryDraft) => void;
}

function AddAttribute({ draft, schema, hidden, onChange }: DraftFieldsProps): ReactNode {
  const [text, setText] = useState('');
  const [problem, setProblem] = useState<string>();
  const suggested = [...attributesFor(draft, schema).allowed].filter((type) => !isSecretType(type));
  const add = (): void => {
    const found = schema.describeLoosely(text.trim());
    if (!found) return setProblem('Give the name of an attribute.');
    // An entry that exists may have a password that the bind cannot see.
    if (found.type.name === 'userPassword' && hidden)
      return setProblem('Use Set password, so that the server hashes it.');
    const name = [transferName(found.type), ...found.options.filter((option) => option !== 'binary')].join(
      ';',
    );
    onChange(withValues(draft, name, valuesIn(draft, name)));
    setText('');
    setProblem(undefined);
  };
  return (
    <div className="flex items-start gap-2">
      <Field
        label="Another attribute"
        hint="A language tag follows the name: description;lang-fr"
        error={problem}
        className="w-80"
      >
        <SuggestedInput
          suggestions={suggested.map(({ name }) => name).sort()}
          value={text}
          onChange={({ target }) => setText(target.value)}
          onKeyDown={({ key }) => key === 'Enter' && add()}
        />
      </Field>
      <Button className="mt-5" onClick={add}>
        Add attribute
      </Button>
    </div>
  );
}

export function DraftFields({ draft, schema, hidden, onChange }: DraftFieldsProps): ReactNode {
  const { required, allowed } = attributesFor(draft, schema);
  const classes = schema.objectClasses.map(({ name }) => name);
  const rows = withRequired(draft, schema).filter(({ attribute }) => !hidden?.includes(attribute));
  return (
    <>
      <div className="flex min-h-0 flex-col gap-2 overflow-y-auto p-0.5">
        {rows.map(({ attribute, values }) => {
          const type = schema.describeLoosely(attribute)?.type;
          const isDisallowed = type && !type.operational && !allowed.has(type);
          return (
            <div key={attribute} className="flex gap-x-3 max-sm:flex-col">
              <div className="w-56 shrink-0 pt-1.5 font-mono text-xs wrap-anywhere text-muted">
                {attribute} {type && required.has(type) && <Badge>required</Badge>}
                {isDisallowed && <Badge tone="warn">not in its classes</Badge>}
              </div>
              <ValueFields
                name={attribute}
                type={type}
                values={values}
                suggestions={type?.name === 'objectClass' ? classes : undefined}
                onChange={(next) => onChange(withValues(rows, attribute, next))}
              />
            </div>
          );
        })}
      </div>
      <AddAttribute draft={draft} schema={schema} hidden={hidden} onChange={onChange} />
    </>
  );
}
