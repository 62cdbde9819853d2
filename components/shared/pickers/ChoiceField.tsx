'use client';
import type { ReactNode } from 'react';
import { Field, Select } from '@/components/ui/forms/Field';

interface ChoiceFieldProps<T extends string> {
  label: string;
  choices: readonly T[];
  /** For the choices that are not shown as they are. */
  names?: Partial<Record<T, string>>;
  value: T;
  onChange: (value: T) => void;
}

export function ChoiceField<T extends string>({
  label,
  choices,
  names,
  value,
  onChange,
}: ChoiceFieldProps<T>): ReactNode {
  return (
    <Field label={label}>
      <Select value={value} onChange={({ target }) => onChange(target.value as T)}>
        {choices.map((choice) => (
          <option key={choice} value={choice}>
            {names?.[choice] ?? choice}
          </option>
        ))}
      </Select>
    </Field>
  );
}
