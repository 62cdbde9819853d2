'use client';

import { useQuery } from '@tanstack/react-query';
import { ArrowRight, RotateCcw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Revision, RevisionSummary } from '@/lib/services/workspaces/revisions';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { revisionQuery, revisionsQuery } from '@/components/api/workspace/revisions';
import { SnapshotDiff } from '@/components/shared/diff/SnapshotDiff';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { ImpactPanel } from '@/components/shared/impact/ImpactPanel';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Page } from '@/components/ui/layout/Page';
import { Pane } from '@/components/ui/layout/Panel';
import { Loading } from '@/components/ui/Loading';
import { DownloadButton } from '@/components/workspace/files/DownloadButton';
import { RestoreDialog } from './RestoreDialog';
import { Timeline, type Version } from './Timeline';

/** Revision 0 means no files, which the first revision is compared with. */
const NOTHING = 0;

function parseVersion(text: string | null, hasDraft: boolean): Version | undefined {
  if (text === 'draft' && hasDraft) return text;
  return /^\d+$/.test(text ?? '') ? Number(text) : undefined;
}

function useVersion(version: Version): { snapshot?: Snapshot; revision?: Revision; error: Error | null } {
  const { id, draft, canEdit } = useWorkspace();
  const number = version === 'draft' ? NOTHING : version;
  const { data, error } = useQuery({ ...revisionQuery(id, number, canEdit), enabled: number !== NOTHING });
  return { snapshot: version === 'draft' ? draft : data, revision: data, error };
}

interface VersionSelectProps {
  label: string;
  value: Version;
  revisions: readonly RevisionSummary[];
  onChange: (version: string) => void;
}

function VersionSelect({ label, value, revisions, onChange }: VersionSelectProps): ReactNode {
  const { isDirty } = useWorkspace();
  return (
    <Select
      aria-label={label}
      className="w-52"
      value={value}
      onChange={({ target }) => onChange(target.value)}
    >
      {isDirty && <option value="draft">Your draft</option>}
      {revisions.map(({ number, message }) => (
        <option key={number} value={number}>
          #{number} {message}
        </option>
      ))}
      {value === NOTHING && <option value={NOTHING}>Nothing</option>}
    </Select>
  );
}

export function HistoryScreen(): ReactNode {
  const { id, head, base, isDirty, canEdit } = useWorkspace();
  const [params, updateUrl] = useUrlState();
  const [restoring, setRestoring] = useState<Revision>();
  const timeline = useQuery(revisionsQuery(id, head.number));
  const revisions = timeline.data?.revisions ?? [];
  const to = parseVersion(params.get('to'), isDirty) || (isDirty ? 'draft' : head.number);
  const from = parseVersion(params.get('from'), isDirty) ?? (to === 'draft' ? base.number : to - 1);
  const after = useVersion(to);
  const earlier = useVersion(from);
  const before = from === NOTHING ? after.snapshot && { ...after.snapshot, files: [] } : earlier.snapshot;
  const error = timeline.error ?? after.error ?? earlier.error;
  const choose = (version?: Version): void => updateUrl({ from: undefined, to: version }, 'push');

  const toolbar = (
    <>
      <VersionSelect
        label="Compare from"
        value={from}
        revisions={revisions}
        onChange={(version) => updateUrl({ from: version, to })}
      />
      <ArrowRight aria-hidden className="size-4 shrink-0" />
      <VersionSelect
        label="Compare to"
        value={to}
        revisions={revisions}
        onChange={(version) => updateUrl({ from, to: version })}
      />
    </>
  );
  const actions = (
    <>
      {after.snapshot && <DownloadButton snapshot={after.snapshot} />}
      {canEdit && after.revision && to !== head.number && (
        <Button variant="primary" icon={RotateCcw} onClick={() => setRestoring(after.revision)}>
          Restore revision {to}
        </Button>
      )}
    </>
  );
  return (
    <Page title="History" toolbar={toolbar} actions={actions} flush>
      <div className="flex min-h-0 flex-1">
        <Pane title="Timeline" className="w-52 shrink-0 border-r lg:w-72">
          <Timeline
            revisions={revisions}
            draftBase={isDirty ? base.number : undefined}
            chosen={to}
            onChoose={choose}
          />
        </Pane>
        <ErrorCallout error={error} className="m-auto" />
        {!error &&
          (before && after.snapshot ? (
            <div className="flex min-w-0 flex-1 flex-col">
              {from !== NOTHING && (
                <div tabIndex={0} className="max-h-3/5 shrink-0 overflow-auto border-b">
                  <ImpactPanel before={before} after={after.snapshot} flush />
                </div>
              )}
              <SnapshotDiff before={before} after={after.snapshot} />
            </div>
          ) : (
            <Loading />
          ))}
      </div>
      {restoring && (
        <RestoreDialog
          revision={restoring}
          onRestored={() => choose()}
          onClose={() => setRestoring(undefined)}
        />
      )}
    </Page>
  );
}
