import { Plus, Upload, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { isPasswordAttribute } from '@/lib/ldap/edit/passwords';
import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import type { AttributeType } from '@/lib/ldap/schema/schema';
import { fromBytes, type Value } from '@/lib/ldap/value';
import { BinaryValue } from '@/components/shared/tree/BinaryValue';
import { Button, IconButton } from '@/components/ui/Button';
import { Input, Textarea } from '@/components/ui/forms/Field';
import { FileButton } from '@/components/ui/forms/FileButton';
import { SuggestedInput } from '@/components/ui/forms/SuggestedInput';

const MAX_FIELDS = 12;

interface ValueFieldsProps {
  name: string;
  type: AttributeType | undefined;
  values: readonly Value[];
  suggestions?: readonly string[];
  onChange: (values: readonly Value[]) => void;
}

function ValueField({
  name,
  value,
  suggestions,
  onChange,
}: Pick<ValueFieldsProps, 'name' | 'suggestions'> & {
  value: Value;
  onChange: (text: string) => void;
}): ReactNode {
  if (typeof value !== 'string')
    return (
      <div className="flex-1">
        <BinaryValue name={name} bytes={value} />
      </div>
    );
  const field = {
    'aria-label': name,
    value,
    className: 'flex-1',
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value),
  };
  if (suggestions) return <SuggestedInput suggestions={suggestions} {...field} />;
  return value.includes('\n') ? <Textarea rows={3} {...field} /> : <Input mono {...field} />;
}

function PasswordValue({
  name,
  values: [value = ''],
  onChange,
}: Pick<ValueFieldsProps, 'name' | 'values' | 'onChange'>): ReactNode {
  return (
    <div className="mr-41 flex min-w-0 flex-1 flex-col gap-1 max-sm:mr-0">
      <Input
        type="password"
        autoComplete="new-password"
        aria-label={name}
        value={String(value)}
        onChange={({ target }) => onChange([target.value])}
      />
      <p className="text-xs text-muted">The server hashes it. You can also set it later.</p>
    </div>
  );
}

/** For a long list it shows the last few values, or those that contain the search text. */
export function ValueFields({ name, type, values, suggestions, onChange }: ValueFieldsProps): ReactNode {
  const [found, setFound] = useState<{ text: string; among: readonly Value[] }>();
  if (isPasswordAttribute(name)) return <PasswordValue name={name} values={values} onChange={onChange} />;
  const isBinary = type?.syntax.binaryTransfer || type?.syntax.oid === SYNTAX_OIDS.jpeg;
  const takesFiles = isBinary || type?.syntax.oid === SYNTAX_OIDS.octetString || !type?.equality;
  const fields = values.length === 0 && !isBinary ? [''] : values;
  // The search matches the values as they were when it was typed, so that a field does not vanish while it is
  // edited.
  const matches = (index: number): boolean =>
    !found ||
    String(found.among[index] ?? found.text)
      .toLowerCase()
      .includes(found.text.toLowerCase());
  const shown = [...fields.keys()].filter(matches).slice(-MAX_FIELDS);
  const remove = (index: number): void => {
    onChange(fields.toSpliced(index, 1));
    if (found) setFound({ ...found, among: found.among.toSpliced(index, 1) });
  };
  const upload = async ([file]: File[]): Promise<void> => {
    if (!file) return;
    const value = fromBytes(new Uint8Array(await file.arrayBuffer()));
    onChange(type?.singleValue ? [value] : [...values.filter((each) => each !== ''), value]);
  };
  return (
    <div className="flex min-w-0 flex-1 items-end gap-1">
      <div className="flex min-w-0 flex-1 flex-col gap-1">
        {(fields.length > MAX_FIELDS || found) && (
          <Input
            type="search"
            aria-label={`Find in ${name}`}
            placeholder={`Showing ${shown.length} of ${countOf(fields.length, 'value')}. Find others…`}
            onChange={({ target }) => setFound({ text: target.value, among: fields })}
          />
        )}
        {shown.map((index) => (
          <div key={index} className="flex items-center gap-1">
            <ValueField
              name={name}
              value={fields[index] ?? ''}
              suggestions={suggestions}
              onChange={(text) => onChange(fields.with(index, text))}
            />
            <IconButton icon={X} label={`Remove a value of ${name}`} onClick={() => remove(index)} />
          </div>
        ))}
      </div>
      <div className="flex h-8 w-32 shrink-0 items-center">
        {!isBinary && !type?.singleValue && (
          <Button
            size="sm"
            variant="ghost"
            icon={Plus}
            aria-label={`Add a value to ${name}`}
            onClick={() => onChange([...fields, ''])}
          >
            Add
          </Button>
        )}
        {takesFiles && (
          <FileButton
            size="sm"
            variant="ghost"
            icon={Upload}
            pick="file"
            aria-label={`Add a file to ${name}`}
            onFiles={(files) => void upload(files)}
          >
            File
          </FileButton>
        )}
      </div>
    </div>
  );
}
