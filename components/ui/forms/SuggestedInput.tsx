import { useId, type ComponentProps, type ReactNode } from 'react';
import { Input } from './Field';

export function SuggestedInput({
  suggestions,
  ...input
}: ComponentProps<'input'> & { suggestions: readonly string[] }): ReactNode {
  const id = useId();
  return (
    <>
      <Input mono list={id} {...input} />
      <datalist id={id}>
        {suggestions.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}
