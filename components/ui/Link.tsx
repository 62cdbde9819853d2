// eslint-disable-next-line @typescript-eslint/no-restricted-imports
import NextLink from 'next/link';
import type { ComponentProps, ReactNode } from 'react';

/**
 * A link that does not prefetch. Next would fetch the page behind each visible link, but ours are rendered on
 * every visit.
 */
export function Link(props: ComponentProps<typeof NextLink>): ReactNode {
  return <NextLink prefetch={false} {...props} />;
}
