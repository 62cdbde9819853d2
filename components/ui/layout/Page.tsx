import { clsx } from 'clsx';
import type { ReactNode } from 'react';

interface PageProps {
  title: string;
  /** Beside the title: tabs, or a line of context. */
  toolbar?: ReactNode;
  actions?: ReactNode;
  /** The body is a full-height flex column with no padding, for panes that scroll by themselves. */
  flush?: boolean;
  children: ReactNode;
}

/** The frame of every screen. */
export function Page({ title, toolbar, actions, flush, children }: PageProps): ReactNode {
  return (
    <div className="flex min-h-0 min-w-0 flex-1 flex-col">
      <header className="flex min-h-12 shrink-0 items-center gap-x-4 gap-y-2 border-b px-4 py-1.5 max-lg:flex-wrap">
        <h1 tabIndex={-1} className="text-base font-semibold whitespace-nowrap outline-none">
          {title}
        </h1>
        <div className="flex min-w-0 flex-1 items-center gap-2 text-muted max-lg:flex-auto max-sm:flex-wrap">
          {toolbar}
        </div>
        <div className="flex items-center gap-2 empty:hidden max-lg:flex-wrap">{actions}</div>
      </header>
      <div className={clsx('min-h-0 flex-1', flush ? 'flex flex-col' : 'overflow-auto bg-canvas')}>
        {flush ? (
          children
        ) : (
          <div className="mx-auto flex max-w-6xl flex-col gap-4 p-4 max-sm:p-2">{children}</div>
        )}
      </div>
    </div>
  );
}
