import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  /** What to do next. */
  children?: ReactNode;
  action?: ReactNode;
  /** It replaces a whole screen, so its title is the page's heading. */
  isScreen?: boolean;
}

export function EmptyState({ icon: Icon, title, children, action, isScreen }: EmptyStateProps): ReactNode {
  const Heading = isScreen ? 'h1' : 'h2';
  return (
    <div className="m-auto flex max-w-md flex-col items-center gap-2 p-8 text-center">
      <Icon aria-hidden className="mb-1 size-7 text-faint" strokeWidth={1.5} />
      <Heading className="text-base font-semibold">{title}</Heading>
      <div className="text-muted">{children}</div>
      {action && <div className="mt-2 flex gap-2">{action}</div>}
    </div>
  );
}
