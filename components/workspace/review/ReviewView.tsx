'use client';
import type { ReactNode } from 'react';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { provenanceFacts } from '@/lib/analysis/review/export/provenance';
import { undeterminedReasons } from '@/lib/analysis/review/export/words';
import type { Review } from '@/lib/analysis/review/types';
import type { Examples } from '@/lib/explore/overview';
import type { ShownReview } from '@/lib/explore/review';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { Answered } from '@/components/shared/simulation/Answered';
import { LineLink } from '@/components/shared/simulation/LineLink';
import { Callout } from '@/components/ui/Callout';
import { Checkbox } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Facts } from '@/components/ui/layout/Facts';
import { Panel } from '@/components/ui/layout/Panel';
import { Prose } from '@/components/ui/text/Prose';
import { Remarks } from '@/components/ui/text/Remarks';
import { useAnswerForDraft } from '@/components/workspace/questions/use-draft-fix';
import { datedNow, useOrigin } from '@/components/workspace/questions/use-origin';
import { ChangesPanel, CompareButton, useComparison } from './Comparison';
import { ExportMenu } from './ExportMenu';
import { RightsPanel } from './RightsPanel';
import { WarningsPanel, WaysPanel } from './WaysPanel';

function Undetermined({ review }: { review: Review }): ReactNode {
  const reasons = undeterminedReasons(review);
  return (
    reasons.length > 0 && (
      <Panel title="Undetermined" description="There may be more rights and ways than are listed." flush>
        <ul className="divide-y">
          {reasons.map((reason) => (
            <li key={reason} className="px-3 py-2 wrap-anywhere">
              <Prose text={reason} />
            </li>
          ))}
        </ul>
      </Panel>
    )
  );
}

function ExpectationProblems({ problems: [first] }: Pick<ShownReview, 'problems'>): ReactNode {
  return (
    first && (
      <Callout tone="warn" action={<LineLink place={{ file: EXPECTATIONS_FILE, line: first.line }} />}>
        The expectations have a mistake, so accepted ways and sensitive attributes may be missing.{' '}
        <Prose text={first.message} />
      </Callout>
    )
  );
}

function ReviewOf({ as }: { as: string | undefined }): ReactNode {
  const origin = useOrigin();
  const query = useAnswerForDraft(
    ['review', as, origin],
    (run, draft, signal) => run('review', { draft, as, about: datedNow(origin) }, signal),
    true,
  );
  const isCurrent = !query.isPlaceholderData;
  const comparison = useComparison(isCurrent ? query.data?.answer.review : undefined);
  return (
    <Answered query={query}>
      {({ answer: { review, ways, sensitive, problems }, draft }) => (
        <>
          <div className="flex flex-wrap items-start gap-x-4 gap-y-2">
            <p
              role="status"
              aria-label="Summary"
              className="min-w-72 flex-1 text-base font-semibold wrap-anywhere"
            >
              <Prose text={review.summary} />
            </p>
            <div className="flex gap-2">
              <CompareButton />
              <ExportMenu
                review={{ ...review, since: comparison?.data }}
                isReady={isCurrent && !comparison?.isPending}
              />
            </div>
          </div>
          <ExpectationProblems problems={problems} />
          {comparison && <ChangesPanel query={comparison} />}
          <WaysPanel
            ways={ways}
            draft={draft}
            isCurrent={isCurrent}
            isWhole={review.undeterminedPaths.length === 0}
          />
          <WarningsPanel warnings={review.warnings} />
          <Undetermined review={review} />
          <RightsPanel review={review} sensitive={sensitive} isCurrent={isCurrent} />
          <Panel title="About this review">
            <Facts facts={Object.fromEntries(provenanceFacts(review.about))} />
            <Remarks notes={review.notes} />
          </Panel>
        </>
      )}
    </Answered>
  );
}

export function ReviewView({ examples }: { examples: Examples }): ReactNode {
  const [url, update] = useUrlState();
  // The other views always have an `as`, so this one has a parameter of its own.
  const only = url.get('only') ?? undefined;
  const keepTo = (dn: string | undefined): void => update({ only: dn }, 'push');
  if (!useWorkspace().dataset)
    return <Callout>A review needs the directory’s entries, so upload a dataset first.</Callout>;
  return (
    <>
      <div role="group" aria-label="Question" className="flex flex-col gap-2 text-muted">
        <Checkbox
          label="Keep to one identity"
          checked={only !== undefined}
          onChange={({ target }) => keepTo(target.checked ? (url.get('as') ?? examples.as) : undefined)}
        />
        {only !== undefined && (
          <DnPicker identity label="Who" value={only} onChange={keepTo} className="max-w-xl" />
        )}
      </div>
      <ReviewOf as={only} />
    </>
  );
}
