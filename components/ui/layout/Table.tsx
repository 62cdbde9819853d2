import { clsx } from 'clsx';
import type { ComponentProps, ReactNode } from 'react';

/** For the cells of a column that a phone has no room for. */
export const NOT_ON_PHONE = 'max-sm:hidden';

interface TableProps {
  columns: readonly ReactNode[];
  /** The columns whose cells have the class `NOT_ON_PHONE`. */
  notOnPhone?: readonly ReactNode[];
  children: ReactNode;
}

/** Styles the plain `tr` and `td` elements inside it. */
export function Table({ columns, notOnPhone = [], children }: TableProps): ReactNode {
  return (
    <div className="relative overflow-x-auto">
      <table className="w-full text-left">
        <thead>
          <tr>
            {columns.map((column, index) => (
              <HeaderCell key={index} className={clsx(notOnPhone.includes(column) && NOT_ON_PHONE)}>
                {column}
              </HeaderCell>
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
