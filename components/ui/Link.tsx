// eslint-disable-next-line @typescript-eslint/no-restricted-imports
import NextLink from 'next/link';
import type { ComponentProps, ReactNode } from 'react';

/** Next would fetch the page behind each link in view, though ours are made anew on every visit. */
export function Link(props: ComponentProps<typeof NextLink>): ReactNode {
  return <NextLink prefetch={false} {...props} />;
}
