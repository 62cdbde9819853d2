import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isSameSnapshot } from '@/lib/workspace/snapshot';
import { revisionQuery } from '@/components/api/workspace/revisions';
import { editorPath } from '@/components/paths';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Link } from '@/components/ui/Link';
import { Loading } from '@/components/ui/Loading';

/** For a draft that began before the newest revision. Applying it would undo that revision unseen. */
export function BehindNotice(): ReactNode {
  const { id, head, draft, isDirty, canEdit } = useWorkspace();
  const newest = useQuery(revisionQuery(id, head.number, canEdit)).data;
  // Such a draft is about to move to the newest revision by itself.
  if (!isDirty || !newest || isSameSnapshot(draft, newest)) return <Loading />;
  const action = (
    <Link href={editorPath(id)} className={buttonClass('secondary', 'sm')}>
      Open the editor
    </Link>
  );
  return (
    <Callout tone="warn" action={action}>
      Your draft is older than revision {head.number}, “{head.message}”. Save it, which joins the two, and
      then plan.
    </Callout>
  );
}
