import type { ReactNode } from 'react';

/** A message in which `backticks` mark what the user typed. Everything else stays plain text. */
export function Prose({ text }: { text: string }): ReactNode {
  return text.split(/`([^`]+)`/).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <code key={index} className="rounded bg-ink/6 px-1 text-[0.92em] wrap-anywhere">
        {part}
      </code>
    ),
  );
}
