'use client';
import { CircleCheck, ListChecks, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { Dialog } from '@/components/ui/Dialog';
import { DatasetFindings } from './DatasetFindings';
import { useDatasetReport } from './use-dataset-report';

/** The button that tells whether the entries would load under the draft, and opens the findings. */
export function DatasetCheck({ name }: { name: string }): ReactNode {
  const { base, draft, isDirty } = useWorkspace();
  const [isOpen, setOpen] = useState(false);
  const query = useDatasetReport(isDirty ? base : undefined, draft, isOpen);
  const problems = useSimulated('datasetProblems', null).data ?? [];
  const report = query.data;
  const failing =
    report &&
    report.lost > 0 &&
    `${countOf(report.newlyLost || report.lost, 'entry', 'entries')} would ${report.newlyLost > 0 ? 'no longer' : 'not'} load`;
  const warnings = (report?.warnings ?? 0) + problems.length;
  const label =
    failing ||
    (warnings > 0 ? countOf(warnings, 'warning') : report ? 'All would load' : 'Check the entries');
  return (
    <>
      <Button
        size="sm"
        variant="ghost"
        icon={failing || warnings > 0 ? TriangleAlert : report ? CircleCheck : ListChecks}
        className={failing ? 'text-danger!' : undefined}
        onClick={() => setOpen(true)}
      >
        {label}
      </Button>
      {isOpen && (
        <Dialog
          wide
          title={`Findings in ${name}`}
          description={`Each entry is added to an empty server that runs ${isDirty ? 'your draft' : 'this configuration'}, on OpenLDAP ${draft.release}.`}
          onClose={() => setOpen(false)}
        >
          <Simulated query={query}>
            {(found) => (
              <DatasetFindings report={found} problems={problems} onOpenEntry={() => setOpen(false)} />
            )}
          </Simulated>
        </Dialog>
      )}
    </>
  );
}
