'use client';
import { Radio } from 'lucide-react';
import type { ReactNode } from 'react';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Prose } from '@/components/ui/text/Prose';
import { LogActions } from './log/LogActions';
import { STAYS_IN_BROWSER } from './log/use-log-upload';

export function NoTraffic({ onFiles }: { onFiles: (files: File[]) => void }): ReactNode {
  const { canEdit } = useWorkspace();
  return (
    <EmptyState icon={Radio} title="See what your applications ask">
      <p>With slapd’s log, each change is tried against real requests before you save or deploy it.</p>
      {canEdit ? (
        <>
          <p className="mt-2">
            <Prose text="Drop your `loglevel stats` logs here, plain or gzipped. The LDIF of an accesslog database works too." />
          </p>
          <div className="my-4 flex flex-wrap justify-center gap-2">
            <LogActions onFiles={onFiles} />
          </div>
          <p className="text-xs">{STAYS_IN_BROWSER}</p>
        </>
      ) : (
        <p className="mt-2">This workspace has no log yet. An editor can add one.</p>
      )}
    </EmptyState>
  );
}
