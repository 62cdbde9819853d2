import type { ReactNode } from 'react';
import { serverPath } from '@/components/paths';
import { useServer } from '@/components/shared/connection/use-server';
import { Link } from '@/components/ui/Link';
import { DnText } from '@/components/ui/text/DnText';

export function EntryLink({ dn }: { dn: string }): ReactNode {
  return (
    <Link href={serverPath(useServer().id, 'directory', { dn })} className="text-accent hover:underline">
      <DnText dn={dn} />
    </Link>
  );
}
