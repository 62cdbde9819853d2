import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { paths } from '@/components/paths';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Link } from '@/components/ui/Link';

export const metadata = { title: 'No such page' };

export default function NotFound(): ReactNode {
  return (
    <main className="flex h-dvh">
      <EmptyState isScreen icon={Compass} title="There is no such page">
        Check the address, or{' '}
        <Link href={paths.home} className="text-accent underline">
          go to your workspace
        </Link>
        .
      </EmptyState>
    </main>
  );
}
