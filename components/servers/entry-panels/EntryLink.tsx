import type { ReactNode } from 'react';
import { serverPath } from '../../paths';
import { DnText } from '../../ui/DnText';
import { useServer } from '../use-server';
import { Link } from '../../ui/Link';

export function EntryLink({ dn }: { dn: string }): ReactNode {
  return (
    <Link href={serverPath(useServer().id, 'directory', { dn })} className="text-accent hover:underline">
      <DnText dn={dn} />
    </Link>
  );
}
