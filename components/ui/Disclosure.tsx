'use client';
import { clsx } from 'clsx';
import { ChevronRight } from 'lucide-react';
import { Collapsible } from 'radix-ui';
import type { ReactNode } from 'react';

interface DisclosureProps {
  summary: ReactNode;
  /** For the line that opens it. */
  className?: string;
  children: ReactNode;
}

/** A line that opens to more. What it holds is rendered only while it is open. */
export function Disclosure({ summary, className, children }: DisclosureProps): ReactNode {
  return (
    <Collapsible.Root>
      <Collapsible.Trigger className={clsx('group flex items-start gap-1.5 text-left', className)}>
        <ChevronRight
          aria-hidden
          className="mt-0.75 size-3.5 shrink-0 text-muted group-aria-expanded:rotate-90"
        />
        {summary}
      </Collapsible.Trigger>
      <Collapsible.Content>{children}</Collapsible.Content>
    </Collapsible.Root>
  );
}
