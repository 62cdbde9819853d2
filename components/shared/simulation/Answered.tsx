'use client';
import type { ReactNode } from 'react';
import { Callout } from '@/components/ui/Callout';
import { Simulated, type SimulatedProps } from './Simulated';
import { useFieldsState } from './unsettled-fields';

/** Fades while a field is being changed or `isOld`, and gives way while a field holds a mistake. */
export function CurrentAnswer({ isOld, children }: { isOld: boolean; children: ReactNode }): ReactNode {
  const fields = useFieldsState();
  if (fields === 'mistyped')
    return <Callout className="in-data-panes:m-3">Mend the marked field to get an answer.</Callout>;
  const isOutOfDate = isOld || fields === 'typing';
  // The delay keeps a quick answer from flickering.
  return (
    <div
      data-out-of-date={isOutOfDate || undefined}
      aria-busy={isOutOfDate}
      className="contents data-out-of-date:*:opacity-40 data-out-of-date:*:grayscale data-out-of-date:*:transition data-out-of-date:*:delay-150"
    >
      {children}
    </div>
  );
}

/** `Simulated` for the answer to what the page's fields ask. It must not hold those fields. */
export function Answered<T>({ query, children }: SimulatedProps<T>): ReactNode {
  return (
    <CurrentAnswer isOld={query.isPlaceholderData}>
      <Simulated query={query}>{children}</Simulated>
    </CurrentAnswer>
  );
}
