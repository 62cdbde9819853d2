import { clsx } from 'clsx';
import type { ReactNode } from 'react';

interface PanelProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** No padding, for a table or list that runs to the edges. */
  flush?: boolean;
  className?: string;
  children: ReactNode;
}

/** A titled card on a page. */
export function Panel({ title, description, actions, flush, className, children }: PanelProps): ReactNode {
  return (
    <section aria-label={title} className={clsx('min-w-0 rounded-lg border bg-surface', className)}>
      <div className="flex min-h-10 items-center gap-x-3 gap-y-1.5 border-b px-3 py-1.5 max-lg:flex-wrap">
        <h2 className="font-semibold whitespace-nowrap">{title}</h2>
        <div className="min-w-0 flex-1 text-xs wrap-anywhere text-muted max-lg:min-w-24">{description}</div>
        {actions}
      </div>
      <div className={clsx(!flush && 'p-3')}>{children}</div>
    </section>
  );
}

/** One scrolling part of a screen that is split into panes. */
export function Pane({ title, description, actions, className, children }: PanelProps): ReactNode {
  return (
    <section aria-label={title} className={clsx('flex min-h-0 min-w-0 flex-col', className)}>
      <div className="flex h-9 shrink-0 items-center gap-2 pr-1.5 pl-3">
        <h2 className="text-xs font-semibold text-muted">{title}</h2>
        <div className="flex min-w-0 flex-1 items-center gap-1.5 text-xs text-muted">{description}</div>
        <div className="flex items-center">{actions}</div>
      </div>
      {/* Focusable, so that the keyboard can scroll it. */}
      <div tabIndex={0} className="flex min-h-0 flex-1 flex-col overflow-auto">
        {children}
      </div>
    </section>
  );
}
