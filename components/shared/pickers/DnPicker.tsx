'use client';
import type { ReactNode } from 'react';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Picker, type PickerProps } from './Picker';
import { useTypedText } from './use-typed-text';

/** With `identity`, offers those who can log in first, and reads an empty field as anonymous. */
export function DnPicker({ identity = false, ...props }: PickerProps & { identity?: boolean }): ReactNode {
  const [text, setText] = useTypedText(props.value);
  const { data, isPlaceholderData } = useSimulated('suggestDns', { text, identity });
  return (
    <Picker
      placeholder={identity ? 'anonymous' : 'the root DSE'}
      {...props}
      text={text}
      onText={setText}
      suggestions={data?.suggestions ?? []}
      problem={isPlaceholderData ? undefined : data?.problem}
    />
  );
}
