'use client';
import type { ReactNode } from 'react';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Picker, type PickerProps } from './Picker';
import { useTypedText } from './use-typed-text';

/** Offers the attributes of `entry` first. */
export function AttributePicker({ entry, ...props }: PickerProps & { entry?: string }): ReactNode {
  const [text, setText] = useTypedText(props.value);
  const { data, isPlaceholderData } = useSimulated('suggestAttributes', { text, entry });
  return (
    <Picker
      {...props}
      text={text}
      onText={setText}
      suggestions={data?.suggestions ?? []}
      problem={isPlaceholderData ? undefined : data?.problem}
    />
  );
}
