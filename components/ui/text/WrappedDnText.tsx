import { Fragment, type ReactNode } from 'react';

/** Text whose DNs wrap after their commas rather than inside a name. */
export function WrappedDnText({ text }: { text: string }): ReactNode {
  return text.split(/(?<=,)(?=[\w-]+=)/).map((part, index) => (
    <Fragment key={index}>
      {index > 0 && <wbr />}
      {part}
    </Fragment>
  ));
}
