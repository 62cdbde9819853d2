import { useMutation } from '@tanstack/react-query';
import { useRef, useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { clearPasswordIn } from '@/lib/ldap/edit/passwords';
import type { Change } from '@/lib/ldap/ldif/change';
import type { AppliedChange } from '@/lib/services/entries/changes';
import { useLeaveWarning } from '@/components/shared/connection/use-leave-warning';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { Checkbox } from '@/components/ui/forms/Field';
import { FileButton } from '@/components/ui/forms/FileButton';
import { VirtualList } from '@/components/ui/layout/VirtualList';
import { Loading } from '@/components/ui/Loading';
import { Prose } from '@/components/ui/text/Prose';
import { readableDn } from '@/components/ui/text/readable-dn';
import { ChangeRefusedError } from '../live-directory';
import { RefusalCallout, WhyLink } from '../RefusalCallout';
import { useLiveDirectory } from '../use-live-directory';
import { readChanges, runImport } from './run-import';

const ROW_HEIGHT = 28;

function RecordRow({
  change,
  outcome,
  dryRun,
}: {
  change: Change;
  outcome?: AppliedChange;
  dryRun?: boolean;
}): ReactNode {
  const isRefused = outcome && outcome.status !== 'done';
  const text = outcome ? (outcome.message ?? (dryRun ? 'Would succeed' : 'Done')) : 'Not tried';
  return (
    <div className="flex h-full items-center gap-3 border-b px-2 text-xs">
      <span className="w-12 text-muted">{change.kind}</span>
      <span className="flex-1 truncate font-mono">{readableDn(change.dn)}</span>
      <span title={text} className={`flex-1 truncate ${isRefused ? 'text-danger' : 'text-muted'}`}>
        {text}
      </span>
      {isRefused && <WhyLink refusal={new ChangeRefusedError(change, outcome)} />}
    </div>
  );
}

export function ImportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { directory, refresh } = useLiveDirectory();
  const [outcomes, setOutcomes] = useState<readonly AppliedChange[]>([]);
  const [continuesOnError, setContinuesOnError] = useState(false);
  const isStopped = useRef(false);
  const file = useMutation({ mutationFn: readChanges });
  const changes = file.data ?? [];
  const run = useMutation({
    mutationFn: async (dryRun: boolean) => {
      isStopped.current = false;
      setOutcomes([]);
      for await (const batch of runImport(directory, changes, {
        dryRun,
        continueOnError: dryRun || continuesOnError,
      })) {
        setOutcomes((earlier) => [...earlier, ...batch]);
        if (isStopped.current) break;
      }
    },
    onSettled: refresh,
  });
  const stop = (): void => void (isStopped.current = true);
  useLeaveWarning(run.isPending, 'Stop the import? The records that were written stay.', { onLeave: stop });
  const choose = (chosen: File): void => {
    setOutcomes([]);
    run.reset();
    file.mutate(chosen);
  };
  const inClear = changes.filter((each) => clearPasswordIn(each) !== undefined).length;
  const refusedAt = outcomes.findIndex(({ status }) => status !== 'done');
  const [change, outcome] = [changes[refusedAt], outcomes[refusedAt]];
  const firstRefusal =
    change &&
    outcome &&
    new ChangeRefusedError(change, { ...outcome, message: `Record ${refusedAt + 1}: ${outcome.message}` });
  const refused = outcomes.filter(({ status }) => status !== 'done').length;
  const canStart = changes.length > 0 && !run.isPending;
  return (
    <Dialog
      wide
      title="Import LDIF"
      description="A dry run has the server check each record by itself, so one that needs an earlier record fails there."
      onClose={run.isPending ? stop : onClose}
    >
      <div className="flex items-center gap-3">
        <FileButton pick="file" disabled={run.isPending} onFiles={([chosen]) => chosen && choose(chosen)}>
          Choose a file
        </FileButton>
        <p role="status" className="text-muted">
          {changes.length > 0 && countOf(changes.length, 'record')}
          {outcomes.length > 0 &&
            `: ${outcomes.length - refused} ${run.variables ? 'would succeed' : 'written'}, ${refused} refused`}
        </p>
      </div>
      {changes.length > 0 && (
        <VirtualList
          role="group"
          aria-label="Records"
          items={changes}
          rowHeight={ROW_HEIGHT}
          className="h-72 rounded-md border"
        >
          {(each, index) => <RecordRow change={each} outcome={outcomes[index]} dryRun={run.variables} />}
        </VirtualList>
      )}
      {run.isPending && (
        <Loading label="Sending records…" progress={outcomes.length / changes.length} onCancel={stop} />
      )}
      {inClear > 0 && (
        <Callout tone="warn">
          <Prose
            text={`A password is in clear in ${countOf(inClear, 'record')}. slapd stores it so, unless it has \`ppolicy_hash_cleartext\`. Hash it with \`slappasswd\` first.`}
          />
        </Callout>
      )}
      <RefusalCallout error={file.error ?? run.error ?? firstRefusal ?? null} />
      <div className="flex items-center gap-2">
        <Checkbox
          label="Go on after a refusal"
          checked={continuesOnError}
          onChange={({ target }) => setContinuesOnError(target.checked)}
        />
        <Button className="ml-auto" disabled={!canStart} onClick={() => run.mutate(true)}>
          Dry run
        </Button>
        <Button variant="primary" disabled={!canStart} onClick={() => run.mutate(false)}>
          Import
        </Button>
      </div>
    </Dialog>
  );
}
