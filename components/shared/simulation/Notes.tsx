import type { ReactNode } from 'react';
import { Callout } from '@/components/ui/Callout';
import { Prose } from '@/components/ui/text/Prose';

/** What qualifies an answer. */
export function Notes({ notes }: { notes: readonly string[] }): ReactNode {
  return notes.map((note) => (
    <Callout key={note} tone="warn">
      <Prose text={note} />
    </Callout>
  ));
}
