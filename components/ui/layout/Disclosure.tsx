'use client';
import { clsx } from 'clsx';
import { ChevronRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';

interface DisclosureButtonProps {
  isOpen: boolean;
  onToggle: () => void;
  className?: string;
  children: ReactNode;
}

/** By itself, for a button that stands apart from what it opens. */
export function DisclosureButton({
  isOpen,
  onToggle,
  className,
  children,
}: DisclosureButtonProps): ReactNode {
  return (
    <button
      type="button"
      aria-expanded={isOpen}
      onClick={onToggle}
      className={clsx('flex items-start gap-1.5 text-left', className)}
    >
      <ChevronRight aria-hidden className={clsx('h-lh w-3.5 shrink-0 text-muted', isOpen && 'rotate-90')} />
      {children}
    </button>
  );
}

interface DisclosureProps {
  summary: ReactNode;
  startsOpen?: boolean;
  /** For the line that opens it. */
  className?: string;
  children: ReactNode;
}

/** A line that opens to more. What it holds is rendered only while it is open. */
export function Disclosure({ summary, startsOpen = false, className, children }: DisclosureProps): ReactNode {
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <div>
      <DisclosureButton isOpen={isOpen} onToggle={() => setOpen(!isOpen)} className={className}>
        {summary}
      </DisclosureButton>
      {isOpen && <div>{children}</div>}
    </div>
  );
}
