import type { ReactNode } from 'react';

export function Logo({ className }: { className: string }): ReactNode {
  return (
    <svg aria-hidden viewBox="0 0 32 32" className={`shrink-0 fill-on-accent ${className}`}>
      <rect width="32" height="32" rx="7" className="fill-accent" />
      <path d="M10 9v14h7M10 16h7" strokeWidth="2" className="fill-none stroke-on-accent" />
      <circle cx="10" cy="9" r="3" />
      <rect x="16" y="13.5" width="9" height="5" rx="2" />
      <rect x="16" y="20.5" width="9" height="5" rx="2" />
    </svg>
  );
}
