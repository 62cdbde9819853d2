import { Compass } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { paths } from '@/components/paths';
import { EmptyState } from '@/components/ui/EmptyState';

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
