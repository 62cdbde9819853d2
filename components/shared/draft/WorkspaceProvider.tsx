'use client';

import { useQuery, useQueryClient } from '@tanstack/react-query';
import { CircleAlert } from 'lucide-react';
import { useEffect, useMemo, useSyncExternalStore, type ReactNode } from 'react';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { isSameSnapshot } from '@/lib/workspace/snapshot';
import { isGone } from '@/components/api/errors';
import { datasetUrl } from '@/components/api/workspace/datasets';
import { revisionQuery } from '@/components/api/workspace/revisions';
import { trafficUrl } from '@/components/api/workspace/traffic';
import { workspaceQuery, WORKSPACES_KEY } from '@/components/api/workspace/workspaces';
import { paths } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { buttonClass } from '@/components/ui/Button';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Link } from '@/components/ui/Link';
import { Loading } from '@/components/ui/Loading';
import { DraftStore } from './draft-store';
import { StrandedDraft, StrandedDrafts } from './StrandedDrafts';
import { WorkspaceContext, type Workspace } from './use-workspace';

const RETRY_MS = 5000;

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

  useEffect(() => store.nameWorkspace(name), [store, name]);

  // With nothing unsaved, or once it has been applied or saved, the draft simply follows the newest revision.
  const shouldFollow = head.number > state.base.number;
  const { data: newest } = useQuery({
    ...revisionQuery(id, head.number, canEdit),
    enabled: shouldFollow,
    refetchInterval: ({ state: { error } }) => (error ? RETRY_MS : false),
  });
  useEffect(() => {
    if (!shouldFollow || !newest) return;
    const { isDirty, draft } = store.current();
    if (!isDirty || isSameSnapshot(draft, newest)) store.rebase(newest);
    else if (store.unanswered && isSameSnapshot(store.unanswered, newest)) store.rebase(newest, draft);
  }, [shouldFollow, newest, store, state.isDirty]);

  const dataset = useMemo(
    () => summary.dataset && { ...summary.dataset, url: datasetUrl(id, summary.dataset.version) },
    [id, summary.dataset],
  );
  const traffic = useMemo(
    () => summary.traffic && { ...summary.traffic, url: trafficUrl(id, summary.traffic.version) },
    [id, summary.traffic],
  );
  const workspace = useMemo<Workspace>(() => {
    const refresh = (): Promise<void> => client.invalidateQueries({ queryKey: WORKSPACES_KEY });
    return { id, name, role, canEdit, head, dataset, traffic, store, refresh, ...state };
  }, [id, name, role, canEdit, head, dataset, traffic, store, client, state]);
  return (
    <WorkspaceContext value={workspace}>
      <StrandedDrafts
        cause="role"
        isStranded={({ workspaceId, isMasked }) => workspaceId === id && isMasked === canEdit}
        scope={[id, canEdit]}
        className="border-b p-2"
      />
      {children}
    </WorkspaceContext>
  );
}

function ToWorkspaces(): ReactNode {
  return (
    <Link href={paths.workspaces} className={buttonClass()}>
      All workspaces
    </Link>
  );
}

/** The draft that was open is taken from memory, since the browser may have failed to store it. */
function GoneWorkspace({ id, name, store }: { id: string; name?: string; store?: DraftStore }): ReactNode {
  const open = store?.current().isDirty && { ...store.current(), place: store.place, workspaceName: name };
  return (
    <EmptyState isScreen icon={CircleAlert} title="This workspace does not exist" action={<ToWorkspaces />}>
      <div className="flex flex-col gap-2">
        {!open && 'It may have been deleted.'}
        {open && <StrandedDraft kept={open} cause="deleted" />}
        <StrandedDrafts
          cause="deleted"
          isStranded={({ workspaceId, isMasked }) =>
            workspaceId === id && !(open && isMasked === open.place.isMasked)
          }
          scope={[id, !!open]}
        />
      </div>
    </EmptyState>
  );
}

export function WorkspaceProvider({ id, children }: { id: string; children: ReactNode }): ReactNode {
  const account = useAccount();
  const client = useQueryClient();
  const summary = useQuery(workspaceQuery(id));
  const place = { accountId: account.id, workspaceId: id, isMasked: !account.canEdit };
  const head = summary.data?.head.number ?? 0;
  const store = useQuery({
    queryKey: ['draft', place],
    queryFn: () =>
      DraftStore.open(place, head, (number) => client.fetchQuery(revisionQuery(id, number, account.canEdit))),
    enabled: head > 0,
    staleTime: Infinity,
    gcTime: 0,
  });
  if (isGone(summary.error)) return <GoneWorkspace id={id} name={summary.data?.name} store={store.data} />;
  if (summary.data && store.data) {
    return (
      <OpenWorkspace summary={summary.data} store={store.data}>
        {children}
      </OpenWorkspace>
    );
  }
  const error = summary.error ?? store.error;
  if (!error) return <Loading />;
  return (
    <EmptyState isScreen icon={CircleAlert} title="This workspace does not open" action={<ToWorkspaces />}>
      {error.message}
    </EmptyState>
  );
}
