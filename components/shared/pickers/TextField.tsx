'use client';
import { clsx } from 'clsx';
import { useState, type ChangeEvent, type ReactNode } from 'react';
import type { Parsed } from '@/lib/ldap/parsed';
import { useReportedState } from '@/components/shared/simulation/unsettled-fields';
import { Field, Input, Textarea } from '@/components/ui/forms/Field';
import { MarkedProblem } from './MarkedProblem';
import type { PickerProps } from './Picker';
import { useTypedText } from './use-typed-text';

interface TextFieldProps extends PickerProps {
  /** Finds what to mark while the text is typed. */
  parse?: (text: string) => Parsed<unknown>;
  /** Makes a field of several lines, which grows with its text up to this many. */
  maxRows?: number;
  isSecret?: boolean;
}

/** `new-password` keeps the browser from filling in the console's own password. */
const SECRET = { type: 'password', autoComplete: 'new-password' };

/** A field without suggestions, for a filter, a value or a change record. */
export function TextField({
  label,
  value,
  onChange,
  placeholder,
  className,
  parse,
  maxRows,
  isSecret,
}: TextFieldProps): ReactNode {
  const [text, setText] = useTypedText(value);
  const read = text === '' ? undefined : parse?.(text);
  const [isTyping, setTyping] = useState(false);
  useReportedState(read?.ok === false ? 'mistyped' : isTyping && text !== value ? 'typing' : 'settled');
  const commit = (): void => {
    setTyping(false);
    if (text !== value) onChange(text);
  };
  const control = {
    value: text,
    placeholder,
    'aria-invalid': read?.ok === false,
    onChange: ({ target }: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) => {
      setText(target.value);
      setTyping(true);
    },
    onBlur: commit,
  };
  return (
    <div className={clsx('flex min-w-0 flex-col gap-1', className)}>
      <Field label={label}>
        {maxRows ? (
          <Textarea
            {...control}
            rows={Math.min(maxRows, Math.max(2, text.split('\n').length))}
            onKeyUp={({ key }) => key === 'Enter' && commit()}
          />
        ) : (
          <Input
            mono
            {...control}
            {...(isSecret && SECRET)}
            onKeyDown={({ key }) => key === 'Enter' && commit()}
          />
        )}
      </Field>
      {read?.ok === false && <MarkedProblem text={text} problem={read.error} />}
    </div>
  );
}
