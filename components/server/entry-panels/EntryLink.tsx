import type { ReactNode } from 'react';
import { serverPath } from '@/components/paths';
import { useServer } from '@/components/shared/connection/use-server';
import { Link } from '@/components/ui/Link';
import { DnText } from '@/components/ui/text/DnText';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';

/** A DN that `wraps` is never shortened. */
export function EntryLink({ dn, wraps }: { dn: string; wraps?: boolean }): ReactNode {
  return (
    <Link href={serverPath(useServer().id, 'directory', { dn })} className="text-accent hover:underline">
      {wraps ? (
        <span className="font-mono text-xs wrap-anywhere">
          <WrappedDnText text={dn} />
        </span>
      ) : (
        <DnText dn={dn} />
      )}
    </Link>
  );
}
