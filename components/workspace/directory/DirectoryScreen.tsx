'use client';
import { FolderTree } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { workspacePath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { Notes } from '@/components/shared/simulation/Notes';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Badge } from '@/components/ui/Badge';
import { buttonClass } from '@/components/ui/Button';
import { Segmented } from '@/components/ui/forms/Segmented';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Link } from '@/components/ui/Link';
import { DatasetUpload } from '@/components/workspace/files/DatasetUpload';
import { ConnectionPanel } from '@/components/workspace/questions/ConnectionPanel';
import { DraftBadge } from '@/components/workspace/questions/SimulationNotices';
import { useConnection } from '@/components/workspace/questions/use-connection';
import { DatasetCheck } from './DatasetCheck';
import { DirectoryBrowser } from './DirectoryBrowser';
import { SnapshotBadge } from './SnapshotBadge';
import { useDatasetDirectory } from './use-dataset-directory';

const MODES = [
  { value: 'all', label: 'Everything' },
  { value: 'as', label: 'View as…' },
] as const;

export function DirectoryScreen(): ReactNode {
  const { id, dataset, canEdit } = useWorkspace();
  const [url, update] = useUrlState();
  const mode = url.has('as') || url.get('view') === 'as' ? 'as' : 'all';
  const example = useSimulated('overview', null).data?.examples.as;
  const as = mode === 'as' ? (url.get('as') ?? example ?? '') : undefined;
  const connection = useConnection();
  const viewer = useMemo(() => (as === undefined ? undefined : { as, connection }), [as, connection]);
  const source = useDatasetDirectory(viewer);
  const { data: notes = [], isPlaceholderData } = useSimulated('viewerNotes', viewer);

  if (!dataset) {
    return (
      <Page title="Directory" flush>
        <EmptyState icon={FolderTree} title="No dataset yet" action={<DatasetUpload variant="primary" />}>
          {canEdit ? 'Upload' : 'Ask an editor to upload'} the output of slapcat or ldapsearch to browse it
          and to simulate against it.
        </EmptyState>
      </Page>
    );
  }
  const toolbar = (
    <>
      <Segmented
        label="What to show"
        options={MODES}
        value={mode}
        onChange={(next) => update({ view: next === 'as' ? next : undefined, as: undefined })}
      />
      <span className="ml-2 truncate">
        {dataset.name} · {countOf(dataset.entryCount, 'entry', 'entries')}
      </span>
      {dataset.snapshot && <SnapshotBadge snapshot={dataset.snapshot} />}
      {dataset.seed && <Badge>Loaded as ldapadd would</Badge>}
      <DatasetCheck name={dataset.name} />
    </>
  );
  return (
    <Page title="Directory" toolbar={toolbar} actions={<DatasetUpload />} flush>
      {viewer && (
        <div className="flex items-start gap-3 border-b bg-canvas p-3">
          <DnPicker
            identity
            label="View as"
            value={viewer.as}
            onChange={(next) => update({ as: next })}
            className="w-lg"
          />
          <div className="mt-5 flex items-center gap-3 text-muted">
            <ConnectionPanel />
            <DraftBadge />
          </div>
        </div>
      )}
      {notes.length > 0 && !isPlaceholderData && (
        <div className="flex flex-col gap-2 border-b p-3">
          <Notes notes={notes} />
        </div>
      )}
      <DirectoryBrowser
        source={source}
        missing={
          viewer
            ? 'It is not in the dataset, or the rules hide it from this identity.'
            : 'It is not in the dataset.'
        }
        actions={({ dn }) => (
          <Link
            href={workspacePath(id, 'access', {
              view: viewer ? 'ask' : 'matrix',
              entry: dn,
              as,
              attribute: 'entry',
              ...connection,
            })}
            className={buttonClass('secondary', 'sm')}
          >
            {viewer ? 'Explain access' : 'Who has access'}
          </Link>
        )}
      />
    </Page>
  );
}
