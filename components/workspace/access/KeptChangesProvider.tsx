'use client';
import { usePathname, useSearchParams } from 'next/navigation';
import { useMemo, useState, type ReactNode } from 'react';
import type { Question } from '@/lib/simulator/questions';
import { useLeaveWarning } from '@/components/shared/connection/use-leave-warning';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { KeptChangesContext } from './use-kept-changes';

function LeaveWarning(): ReactNode {
  const { id } = useWorkspace();
  // The warning returns to the URL of its last render, so it must follow each move.
  usePathname();
  useSearchParams();
  useLeaveWarning(true, 'Forget the changes that you kept under Access?', {
    survivesAt: (path) => path.includes(`/w/${id}/`),
  });
  return null;
}

/** Holds the kept changes for all screens of a workspace. They may hold passwords, so they stay in memory. */
export function KeptChangesProvider({ children }: { children: ReactNode }): ReactNode {
  const [kept, setKept] = useState<readonly Question[]>([]);
  const changes = useMemo(
    () => ({ kept, keep: (question: Question) => setKept([...kept, question]), forget: () => setKept([]) }),
    [kept],
  );
  return (
    <KeptChangesContext value={changes}>
      {kept.length > 0 && <LeaveWarning />}
      {children}
    </KeptChangesContext>
  );
}
