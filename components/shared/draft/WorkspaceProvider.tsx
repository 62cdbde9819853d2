'use client';

import { useQuery, useQueryClient } from '@tanstack/react-query';
import { CircleAlert } from 'lucide-react';
import { useEffect, useMemo, useSyncExternalStore, type ReactNode } from 'react';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { isSameSnapshot } from '@/lib/workspace/snapshot';
import { datasetUrl } from '@/components/api/workspace/datasets';
import { revisionQuery } from '@/components/api/workspace/revisions';
import { workspaceQuery, WORKSPACES_KEY } from '@/components/api/workspace/workspaces';
import { paths } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { buttonClass } from '@/components/ui/Button';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Link } from '@/components/ui/Link';
import { Loading } from '@/components/ui/Loading';
import { DraftStore } from './draft-store';
import { WorkspaceContext, type Workspace } from './use-workspace';

interface OpenWorkspaceProps {
  summary: WorkspaceSummary;
  store: DraftStore;
  children: ReactNode;
}

function OpenWorkspace({ summary, store, children }: OpenWorkspaceProps): ReactNode {
  const { id, name, head } = summary;
  const { role, canEdit } = useAccount();
  const client = useQueryClient();
  const state = useSyncExternalStore(store.subscribe, store.current, store.current);
  useEffect(() => store.followOtherTabs(), [store]);

  // With nothing unsaved, or once it has been applied, the draft simply follows the newest revision.
  const shouldFollow = head.number > state.base.number;
  const { data: newest } = useQuery({ ...revisionQuery(id, head.number), enabled: shouldFollow });
  useEffect(() => {
    const { isDirty, draft } = store.current();
    if (shouldFollow && newest && (!isDirty || isSameSnapshot(draft, newest))) store.rebase(newest);
  }, [shouldFollow, newest, store, state.isDirty]);

  const dataset = useMemo(
    () => summary.dataset && { ...summary.dataset, url: datasetUrl(id, summary.dataset.version) },
    [id, summary.dataset],
  );
  const workspace = useMemo<Workspace>(() => {
    const refresh = (): Promise<void> => client.invalidateQueries({ queryKey: WORKSPACES_KEY });
    return { id, name, role, canEdit, head, dataset, store, refresh, ...state };
  }, [id, name, role, canEdit, head, dataset, store, client, state]);
  return <WorkspaceContext value={workspace}>{children}</WorkspaceContext>;
}

export function WorkspaceProvider({ id, children }: { id: string; children: ReactNode }): ReactNode {
  const account = useAccount();
  const client = useQueryClient();
  const summary = useQuery(workspaceQuery(id));
  // A draft of masked text must never be saved, even after its author becomes an editor.
  const key = `draft/${account.id}/${id}/${account.canEdit ? 'whole' : 'masked'}`;
  const head = summary.data?.head.number ?? 0;
  const store = useQuery({
    queryKey: [key],
    queryFn: async () => DraftStore.open(key, await client.fetchQuery(revisionQuery(id, head))),
    enabled: head > 0,
    staleTime: Infinity,
    gcTime: 0,
  });
  if (summary.data && store.data) {
    return (
      <OpenWorkspace summary={summary.data} store={store.data}>
        {children}
      </OpenWorkspace>
    );
  }
  const error = summary.error ?? store.error;
  if (!error) return <Loading />;
  const toList = (
    <Link href={paths.workspaces} className={buttonClass()}>
      All workspaces
    </Link>
  );
  return (
    <EmptyState isScreen icon={CircleAlert} title="This workspace does not open" action={toList}>
      {error.message}
    </EmptyState>
  );
}
