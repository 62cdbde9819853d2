import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/components/ui/Button';
import { EmptyState } from '@/components/ui/layout/EmptyState';

export function ScreenError({ error }: { error: Error }): ReactNode {
  const reload = <Button onClick={() => location.reload()}>Reload</Button>;
  return (
    <EmptyState isScreen icon={CircleAlert} title="This screen failed" action={reload}>
      <p>Your draft is safe in this browser.</p>
      <p className="mt-2 font-mono text-xs">{error.message}</p>
    </EmptyState>
  );
}
