'use client';
import { useMutation, useQueryClient } from '@tanstack/react-query';
import { CircleAlert, CircleCheck } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { toast } from 'sonner';
import type { Tightening, TightenInput } from '@/lib/analysis/tighten/types';
import type { Fix } from '@/lib/config/diagnostic';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { workspaceQuery } from '@/components/api/workspace/workspaces';
import { FramedDiff } from '@/components/shared/diff/SnapshotDiff';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { DialogFooter } from '@/components/ui/Dialog';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { Part } from '@/components/ui/layout/Part';
import { Prose } from '@/components/ui/text/Prose';
import { Remarks } from '@/components/ui/text/Remarks';
import { Lead } from '@/components/workspace/questions/Lead';
import {
  useAnswerForDraft,
  useApplyFix,
  withFix,
  type ForDraft,
} from '@/components/workspace/questions/use-draft-fix';

const EFFECTS_AT_FIRST = 4;

function Evidence({ answer, draft, isNew }: ForDraft<Tightening> & { isNew: boolean }): ReactNode {
  const { summary, fix, proof, effects, notes } = answer;
  const proposed = useMemo(() => fix && withFix(draft, fix), [draft, fix]);
  return (
    <>
      <Lead sentence={summary} />
      <div className="grid gap-x-6 gap-y-3 md:grid-cols-2">
        <Part title="Proof">
          <ul className="flex flex-col gap-1">
            {proof.map(({ holds, sentence }) => (
              <li key={sentence} className="flex gap-2">
                {holds ? (
                  <CircleCheck aria-label="Holds" className="mt-0.5 size-4 shrink-0 text-ok" />
                ) : (
                  <CircleAlert aria-label="Does not hold" className="mt-0.5 size-4 shrink-0 text-danger" />
                )}
                <span className="min-w-0">
                  <Prose text={sentence} />
                </span>
              </li>
            ))}
          </ul>
          <Remarks notes={notes} />
        </Part>
        {effects.length > 0 && (
          <Part title={isNew ? 'What changes for it' : 'What it loses'}>
            <FirstOf items={effects} count={EFFECTS_AT_FIRST}>
              {(shown) => (
                <ul className="flex list-disc flex-col gap-1 pl-4 text-xs marker:text-faint">
                  {shown.map((effect, index) => (
                    <li key={index}>
                      <Prose text={effect} />
                    </li>
                  ))}
                </ul>
              )}
            </FirstOf>
          </Part>
        )}
      </div>
      {proposed && <FramedDiff before={draft} after={proposed} isInline />}
    </>
  );
}

interface ProposalProps {
  input: TightenInput;
  onBack?: () => void;
  onClose: () => void;
}

/** The body of a dialog: the rules for one client, their proof, and the button that takes them. */
export function Proposal({ input, onBack, onClose }: ProposalProps): ReactNode {
  const query = useAnswerForDraft(['tighten', input], (run, draft, signal) =>
    run('tighten', { draft, ...input }, signal),
  );
  const applyFix = useApplyFix();
  const { answer, draft } = query.data ?? {};
  const fix = answer?.fix;
  const { id, dataset, traffic } = useWorkspace();
  const client = useQueryClient();
  const take = useMutation({
    mutationFn: async (proposal: { draft: Snapshot; fix: Fix }) => {
      // Another tab's upload would show here only at the next poll.
      const now = await client.fetchQuery({ ...workspaceQuery(id), staleTime: 0 });
      if (now.traffic?.version !== traffic?.version || now.dataset?.version !== dataset?.version)
        throw new Error(
          'The traffic or the dataset was replaced meanwhile, so the rules were not taken. Ask for them again.',
        );
      if (applyFix(proposal.draft, proposal.fix, 'The rules are in your draft.')) onClose();
    },
    // New traffic reloads the screen, which closes this dialog.
    onError: ({ message }) => void toast.error(message),
  });
  const isProven = !!answer?.proof.every(({ holds }) => holds);
  return (
    <>
      <Simulated query={query}>{(proposal) => <Evidence {...proposal} isNew={!!input.examples} />}</Simulated>
      <DialogFooter>
        {fix && !isProven && (
          <Callout tone="danger" className="w-full">
            A step of the proof does not hold, so these rules are not offered for your draft.
          </Callout>
        )}
        {onBack && (
          <Button className="mr-auto" onClick={onBack}>
            Back
          </Button>
        )}
        <Button onClick={onClose}>Cancel</Button>
        {fix && draft && isProven && (
          <Button variant="primary" busy={take.isPending} onClick={() => take.mutate({ draft, fix })}>
            Put in draft
          </Button>
        )}
      </DialogFooter>
    </>
  );
}
