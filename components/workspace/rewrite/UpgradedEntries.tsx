'use client';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { Button } from '@/components/ui/Button';
import { Dialog } from '@/components/ui/Dialog';
import { DatasetFindings } from '@/components/workspace/directory/DatasetFindings';
import { useDatasetReport } from '@/components/workspace/directory/use-dataset-report';

/** Whether the dataset's entries would load after the upgrade, in one line. */
export function UpgradedEntries({ upgraded }: { upgraded: Snapshot }): ReactNode {
  const { draft, dataset } = useWorkspace();
  const [isOpen, setOpen] = useState(false);
  const query = useDatasetReport(draft, upgraded, isOpen);
  if (!dataset) return null;
  const report = query.data;
  const on = `on OpenLDAP ${upgraded.release}`;
  const lost = report?.lost ?? 0;
  const sentence =
    lost > 0
      ? `${countOf(lost, 'entry', 'entries')} of ${dataset.name} would not load ${on}.`
      : report?.undetermined === 0
        ? `Every entry of ${dataset.name} would load ${on}.`
        : `Would the entries of ${dataset.name} load ${on}?`;
  return (
    <section aria-label="Entries" className="flex min-h-10 shrink-0 items-center gap-3 border-b px-3 py-1.5">
      <p className={lost > 0 ? 'font-medium text-danger' : 'text-muted'}>{sentence}</p>
      {(!report || report.rows.length > 0) && (
        <Button size="sm" onClick={() => setOpen(true)}>
          {report ? 'Show the findings' : 'Check them'}
        </Button>
      )}
      {isOpen && (
        <Dialog
          wide
          title={`Findings in ${dataset.name}`}
          description={`Each entry is added to an empty server that runs the upgraded configuration, ${on}.`}
          onClose={() => setOpen(false)}
        >
          <Simulated query={query}>{(found) => <DatasetFindings report={found} />}</Simulated>
        </Dialog>
      )}
    </section>
  );
}
