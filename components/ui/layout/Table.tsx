import { clsx } from 'clsx';
import type { ComponentProps, ReactNode } from 'react';

/** Styles the plain `tr` and `td` elements inside it. */
export function Table({
  columns,
  children,
}: {
  columns: readonly ReactNode[];
  children: ReactNode;
}): ReactNode {
  return (
    <div className="relative overflow-x-auto">
      <table className="w-full text-left">
        <thead>
          <tr>
            {columns.map((column, index) => (
              <HeaderCell key={index}>{column}</HeaderCell>
            ))}
          </tr>
        </thead>
        <tbody className="*:border-t [&_td]:px-3 [&_td]:py-1.5">{children}</tbody>
      </table>
    </div>
  );
}

export function HeaderCell({ className, ...rest }: ComponentProps<'th'>): ReactNode {
  return (
    <th
      scope="col"
      className={clsx('px-3 py-1.5 text-xs font-medium whitespace-nowrap text-muted', className)}
      {...rest}
    />
  );
}

/** For a column of buttons, which needs a name only for screen readers. */
export function ActionsHeading(): ReactNode {
  return <span className="sr-only">Actions</span>;
}
