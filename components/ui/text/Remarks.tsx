import type { ReactNode } from 'react';
import { Prose } from './Prose';

/** Small print under an answer: what was assumed or left out. */
export function Remarks({ notes }: { notes: readonly string[] }): ReactNode {
  return notes.map((note) => (
    <p key={note} className="mt-1 text-xs wrap-anywhere text-muted">
      <Prose text={note} />
    </p>
  ));
}
