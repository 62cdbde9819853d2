'use client';
import { useState, type ReactNode } from 'react';
import type { OpenWay } from '@/lib/analysis/review/export/way-list';
import { countOf } from '@/lib/base/plural';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { FormDialog } from '@/components/ui/Dialog';
import { Checkbox, Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { Prose } from '@/components/ui/text/Prose';
import { useApplyFix } from '@/components/workspace/questions/use-draft-fix';
import { useEditExpectations } from './use-edit-expectations';

/** The draft that a review is about, and whether the review still holds for the workspace. */
export interface Reviewed {
  draft: Snapshot;
  isCurrent: boolean;
}

function AcceptDialog({ way, leadsOnTo, onClose }: OpenWay & { onClose: () => void }): ReactNode {
  const { run } = useSimulation();
  const edit = useEditExpectations();
  const accept = (form: FormData): Promise<void> => {
    const reason = formText(form, 'reason').trim();
    if (reason === '') throw new Error('Say why this way is meant.');
    const ways = [way, ...(form.has('further') ? leadsOnTo : [])];
    return edit((text) => run('acceptWays', { text, ways, reason }), 'The way is accepted in your draft.');
  };
  return (
    <FormDialog
      title="Accept this way"
      description={<Prose text={way.sentence} />}
      submitLabel="Accept"
      onSubmit={accept}
      onClose={onClose}
    >
      <Field label="Reason" hint="It goes into expectations.yaml, and into every report.">
        <Input name="reason" required autoComplete="off" />
      </Field>
      {leadsOnTo.length > 0 && (
        <Checkbox
          name="further"
          defaultChecked
          label={`Also accept the ${countOf(leadsOnTo.length, 'way')} that it leads on to`}
        />
      )}
    </FormDialog>
  );
}

export function WayActions({ way, leadsOnTo, draft, isCurrent }: Reviewed & OpenWay): ReactNode {
  const applyFix = useApplyFix();
  const [isAccepting, setAccepting] = useState(false);
  const fix = way.closing?.fix;
  return (
    useWorkspace().canEdit && (
      <div className="mt-2 flex flex-wrap gap-2">
        {fix && (
          <Button
            variant={way.accepted ? 'secondary' : 'primary'}
            disabled={!isCurrent}
            onClick={() => applyFix(draft, fix, 'The edit is in your draft. Its impact shows when you save.')}
          >
            Put the edit in the draft
          </Button>
        )}
        {!way.accepted && (
          <Button disabled={!isCurrent} onClick={() => setAccepting(true)}>
            Accept…
          </Button>
        )}
        {isAccepting && <AcceptDialog way={way} leadsOnTo={leadsOnTo} onClose={() => setAccepting(false)} />}
      </div>
    )
  );
}
