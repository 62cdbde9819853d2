import { useMutation } from '@tanstack/react-query';
import { useMemo, useRef, useState, type ReactNode } from 'react';
import { countOf, plural } from '@/lib/base/plural';
import { clearPasswordIn } from '@/lib/ldap/edit/passwords';
import { createSchema } from '@/lib/ldap/schema/builtin';
import type { AppliedChange } from '@/lib/services/entries/changes';
import { useAccount } from '@/components/shared/account/use-account';
import { useLeaveWarning } from '@/components/shared/connection/use-leave-warning';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { Checkbox } from '@/components/ui/forms/Field';
import { FileButton } from '@/components/ui/forms/FileButton';
import { Loading } from '@/components/ui/Loading';
import { Prose } from '@/components/ui/text/Prose';
import { ChangeRefusedError } from '../live-directory';
import { RefusalCallout } from '../RefusalCallout';
import { useLiveDirectory, useLiveSchema } from '../use-live-directory';
import { dryRunInOrder, type DryRun } from './dry-run';
import { ImportRows, rowOf, type ImportRow } from './ImportRows';
import { readImportFile, runImport } from './run-import';

const NO_OUTCOMES: readonly AppliedChange[] = [];

/** What a dry run could not ask the server. */
function limitsOf({ verdicts, hasConfig }: DryRun): string {
  const simulated = verdicts.filter(({ isSimulated }) => isSimulated).length;
  return [
    simulated > 0 &&
      `${countOf(simulated, 'record')} ${plural(simulated, 'depends', 'depend')} on an earlier one, and ${plural(simulated, 'was', 'were')} simulated: without the access rules, and without the entries that the file does not name.`,
    !hasConfig &&
      verdicts.length > 1 &&
      'cn=config could not be read, so overlays such as unique did not compare the records with each other.',
  ]
    .filter(Boolean)
    .join(' ');
}

function tally(rows: readonly ImportRow[], isDryRun: boolean): string {
  const count = (wanted: ImportRow['state']): number => rows.filter(({ state }) => state === wanted).length;
  if (count('untried') === rows.length) return '';
  const open = count('undetermined') > 0 ? `, ${count('undetermined')} undetermined` : '';
  return `: ${count('taken')} ${isDryRun ? 'would succeed' : 'written'}, ${count('refused')} refused${open}`;
}

export function ImportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { directory, refresh } = useLiveDirectory();
  const liveSchema = useLiveSchema();
  const mayReadConfig = useAccount().isAdmin;
  const [outcomes, setOutcomes] = useState<readonly AppliedChange[]>([]);
  const [checkedShare, setCheckedShare] = useState<number>();
  const [continuesOnError, setContinuesOnError] = useState(false);
  const isStopped = useRef(false);
  const file = useMutation({ mutationFn: readImportFile });
  const changes = useMemo(() => file.data?.records.map(({ change }) => change) ?? [], [file.data]);
  const run = useMutation({
    mutationFn: async (dryRun: boolean): Promise<DryRun | undefined> => {
      isStopped.current = false;
      setCheckedShare(undefined);
      let sent: readonly AppliedChange[] = [];
      setOutcomes(sent);
      for await (const batch of runImport(directory, changes, {
        dryRun,
        continueOnError: dryRun || continuesOnError,
      })) {
        setOutcomes((sent = [...sent, ...batch]));
        if (isStopped.current) return undefined;
      }
      if (!dryRun || !file.data) return undefined;
      const server = { directory, schema: liveSchema.data ?? createSchema(), mayReadConfig };
      return dryRunInOrder(server, file.data, sent, (share) => {
        setCheckedShare(share);
        return !isStopped.current;
      });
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
  const isDryRun = run.variables === true;
  // In a dry run, the server's answer to a record says little until the earlier records are counted.
  const shown = isDryRun && !run.data ? NO_OUTCOMES : outcomes;
  const rows = useMemo(
    () => changes.map((change, at) => rowOf(change, shown[at], run.data?.verdicts[at])),
    [changes, shown, run.data],
  );
  const inClear = changes.filter((each) => clearPasswordIn(each) !== undefined).length;
  const refusedAt = rows.findIndex(({ refusal }) => refusal);
  const refusal = rows[refusedAt]?.refusal;
  const firstRefusal =
    refusal &&
    new ChangeRefusedError(refusal.change, {
      ...refusal.outcome,
      message: `Record ${refusedAt + 1}: ${refusal.message}`,
    });
  const limits = run.data && limitsOf(run.data);
  const canStart = changes.length > 0 && !run.isPending;
  return (
    <Dialog
      wide
      title="Import LDIF"
      description="A dry run writes nothing. It tells what would become of each record after those before it."
      onClose={run.isPending ? stop : onClose}
    >
      <div className="flex items-center gap-3">
        <FileButton pick="file" disabled={run.isPending} onFiles={([chosen]) => chosen && choose(chosen)}>
          Choose a file
        </FileButton>
        <p role="status" className="text-muted">
          {changes.length > 0 && countOf(changes.length, 'record') + tally(rows, isDryRun)}
        </p>
      </div>
      {changes.length > 0 && <ImportRows rows={rows} />}
      {limits && <p className="text-xs text-muted">{limits}</p>}
      {run.isPending && (
        <Loading
          label={checkedShare === undefined ? 'Sending records…' : 'Reading the entries that they touch…'}
          progress={checkedShare ?? outcomes.length / changes.length}
          onCancel={stop}
        />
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
