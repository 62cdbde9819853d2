'use client';

import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { Download } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { createWorkspace, WORKSPACES_KEY } from '@/components/api/workspace/workspaces';
import { editorPath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { Button } from '@/components/ui/Button';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { downloadFiles } from '@/components/ui/download';
import { dropDraft, keyOf, listKeptDrafts, type DraftPlace, type KeptDraft } from './kept-drafts';

type Cause = 'deleted' | 'role';

function nameOf({ workspaceName, draft }: KeptDraft): string {
  return workspaceName ?? draft.mainPath;
}

function sentenceOf(kept: KeptDraft, cause: Cause): string {
  if (cause === 'deleted')
    return `The workspace “${nameOf(kept)}” was deleted, but this browser still has your unsaved changes to it.`;
  return kept.place.isMasked
    ? 'The changes that you tried as a viewer are kept apart, because their secrets are masked. Download them to copy what you need.'
    : 'Your unsaved changes from when you were an editor are kept in this browser. They return if you become one again.';
}

export function StrandedDraft({ kept, cause }: { kept: KeptDraft; cause: Cause }): ReactNode {
  const { canEdit } = useAccount();
  const client = useQueryClient();
  const router = useRouter();
  const [step, setStep] = useState<'asking' | 'dropped'>();
  const drop = (): Promise<void> => dropDraft(kept.place).then(() => setStep('dropped'));
  const revive = useMutation({
    mutationFn: () =>
      createWorkspace({ ...kept.draft, files: [...kept.draft.files], name: nameOf(kept).slice(-100) }),
    onSuccess: async ({ id }) => {
      await Promise.allSettled([drop(), client.invalidateQueries({ queryKey: WORKSPACES_KEY, exact: true })]);
      router.push(editorPath(id));
    },
  });
  if (step === 'dropped') return null;
  return (
    <Callout tone="warn" className="text-left">
      {sentenceOf(kept, cause)}
      <div className="mt-2 flex flex-wrap gap-2">
        <Button size="sm" icon={Download} onClick={() => void downloadFiles(nameOf(kept), kept.draft.files)}>
          Download draft
        </Button>
        {cause === 'deleted' && canEdit && !kept.place.isMasked && (
          <Button size="sm" busy={revive.isPending} onClick={() => revive.mutate()}>
            Make a workspace
          </Button>
        )}
        <Button size="sm" onClick={() => setStep('asking')}>
          Discard draft
        </Button>
      </div>
      <ErrorCallout error={revive.error} className="mt-2" />
      {step === 'asking' && (
        <FormDialog
          title="Discard this draft?"
          description="This browser has the only copy."
          submitLabel="Discard draft"
          submitVariant="danger"
          onSubmit={drop}
          onClose={() => setStep((now) => (now === 'dropped' ? now : undefined))}
        />
      )}
    </Callout>
  );
}

interface StrandedDraftsProps {
  cause: Cause;
  isStranded: (place: DraftPlace) => boolean;
  /** Changes whenever `isStranded` would answer differently. */
  scope: unknown;
  className?: string;
}

/** Offers the account's drafts that no editor can open. */
export function StrandedDrafts({ cause, isStranded, scope, className }: StrandedDraftsProps): ReactNode {
  const { id } = useAccount();
  const { data: drafts = [] } = useQuery({
    queryKey: ['stranded drafts', id, cause, scope],
    queryFn: () => listKeptDrafts(id, isStranded),
    gcTime: 0,
  });
  return (
    <div className={clsx('flex flex-col gap-2 empty:hidden', className)}>
      {drafts.map((kept) => (
        <StrandedDraft key={keyOf(kept.place)} kept={kept} cause={cause} />
      ))}
    </div>
  );
}
