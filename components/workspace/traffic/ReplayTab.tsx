'use client';
import { EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { editorPath } from '@/components/paths';
import { draftId } from '@/components/shared/draft/draft-id';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { ReplayView } from '@/components/shared/impact/ReplayView';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { SimulationNotices } from '@/components/workspace/questions/SimulationNotices';
import { useAnswerForDraft } from '@/components/workspace/questions/use-draft-fix';

function DraftReplay(): ReactNode {
  const { id, base, isDirty } = useWorkspace();
  const query = useAnswerForDraft(['replay', draftId(base)], (run, draft, signal) =>
    run('replay', { before: base, after: draft }, signal),
  );
  const toEditor = (
    <Link href={editorPath(id)} className={buttonClass('secondary', 'sm')}>
      Open the editor
    </Link>
  );
  return (
    <>
      <SimulationNotices />
      {!isDirty && (
        <Callout action={toEditor}>
          Your draft is still the same as revision {base.number}. Change a rule, and this shows which clients
          would notice.
        </Callout>
      )}
      <Simulated query={query}>
        {({ answer }) =>
          answer ? (
            <Panel title="Logged requests" description={`Revision ${base.number} against your draft`} flush>
              <ReplayView replay={answer} />
            </Panel>
          ) : (
            <Callout tone="warn">The traffic was not replayed.</Callout>
          )
        }
      </Simulated>
    </>
  );
}

export function ReplayTab(): ReactNode {
  if (useWorkspace().canEdit) return <DraftReplay />;
  return (
    <EmptyState icon={EyeOff} title="The replay is hidden from viewers">
      It needs the logged values, which hold people’s names. An editor can run it.
    </EmptyState>
  );
}
