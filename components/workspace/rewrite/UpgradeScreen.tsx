'use client';

import { Check, CircleCheck, Download } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useMemo, type ReactNode } from 'react';
import { toast } from 'sonner';
import { DEFAULT_RELEASE, RELEASES, isAtLeast, type Release } from '@/lib/config/release';
import { sourceFromText, type SourceFile } from '@/lib/config/source';
import type { UpgradePlan } from '@/lib/language/rewrites';
import { isSameSnapshot, withFiles } from '@/lib/workspace/snapshot';
import { editorPath } from '@/components/paths';
import { SnapshotDiff } from '@/components/shared/diff/SnapshotDiff';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { downloadFile } from '@/components/ui/download';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Loading } from '@/components/ui/Loading';
import { ReleaseSelect } from '@/components/workspace/files/ReleaseSelect';
import { useLanguage } from '@/components/workspace/language/use-language';
import { NoteList } from './NoteList';
import { UpgradedEntries } from './UpgradedEntries';

/** The manual steps as a file to download, since they cannot be worked out again once the draft is upgraded. */
function checklistOf({ manualSteps }: UpgradePlan, release: Release): SourceFile {
  const steps = manualSteps.map(({ file, line, message }) => `[ ] ${message} (${file}, old line ${line})\n`);
  return sourceFromText(`upgrade-to-${release}.txt`, steps.join(''));
}

export function UpgradeScreen(): ReactNode {
  const { id, draft, store } = useWorkspace();
  const router = useRouter();
  const [params, updateUrl] = useUrlState();
  const choices = RELEASES.filter((release) => isAtLeast(release, draft.release));
  const release = choices.find((each) => each === (params.get('to') ?? DEFAULT_RELEASE)) ?? draft.release;
  const {
    data: plan,
    error,
    isCurrent,
  } = useLanguage(['upgrade', release], (language) => language.planUpgrade(release));
  const upgraded = useMemo(
    () => ({ ...withFiles(draft, plan?.files ?? []), release }),
    [draft, plan, release],
  );
  const apply = (): void => {
    store.edit(() => upgraded);
    toast.success(`Your draft is now for OpenLDAP ${release}. Save it to keep it.`);
    router.push(editorPath(id));
  };
  const toolbar = (
    <>
      <span className="whitespace-nowrap">From {draft.release} or older, to</span>
      <ReleaseSelect
        label="Upgrade to"
        value={release}
        choices={choices}
        onChange={(to) => updateUrl({ to })}
      />
    </>
  );
  const actions = (
    <>
      {plan && plan.manualSteps.length > 0 && (
        <Button icon={Download} onClick={() => downloadFile(checklistOf(plan, release))}>
          Download the steps
        </Button>
      )}
      <Button
        variant="primary"
        icon={Check}
        disabled={!isCurrent || isSameSnapshot(draft, upgraded)}
        onClick={apply}
      >
        Apply to the draft
      </Button>
    </>
  );
  const hasNotes = plan && plan.changes.length + plan.manualSteps.length + plan.errors.length > 0;
  return (
    <Page title="Upgrade" toolbar={toolbar} actions={actions} flush>
      <ErrorCallout error={error} className="m-3" />
      {!plan && !error && <Loading />}
      {plan && isCurrent && <UpgradedEntries upgraded={upgraded} />}
      {plan && (
        <div className="flex min-h-0 flex-1">
          {hasNotes && (
            <div className="w-60 lg:w-80 shrink-0 divide-y overflow-auto border-r 2xl:w-md">
              <NoteList title="Left to do by hand" tone="warn" notes={plan.manualSteps} />
              <NoteList title="Still refused" tone="danger" notes={plan.errors} isOfNewText />
              <NoteList title="Rewritten" notes={plan.changes} />
            </div>
          )}
          {plan.files.length > 0 ? (
            <SnapshotDiff before={draft} after={upgraded} />
          ) : (
            <EmptyState icon={CircleCheck} title={`No line needs rewriting for OpenLDAP ${release}`}>
              This page moves bdb, hdb and ldbm to mdb, turns slurpd into syncrepl and renames old directives.
              Comments stay, and no line is deleted.
            </EmptyState>
          )}
        </div>
      )}
    </Page>
  );
}
