import { EmptyState } from '@/components/ui/layout/EmptyState';
import { NEVER_STALE } from '@/components/ui/never-stale';
import { useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ClipboardPaste } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import type { PastedChange } from '@/lib/plan/changes/draft-changes';
import { type Snapshot, isSameSnapshot } from '@/lib/workspace/snapshot';
import { FramedDiff } from '@/components/shared/diff/SnapshotDiff';
import { draftId } from '@/components/shared/draft/draft-id';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { ImpactPanel } from '@/components/shared/impact/ImpactPanel';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Textarea } from '@/components/ui/forms/Field';
import { Loading } from '@/components/ui/Loading';
import { askChanges } from './ask-changes';
import { PastedProblems } from './PastedProblems';

const TYPING_PAUSE_MS = 300;
const EXAMPLE = `dn: olcDatabase={1}mdb,cn=config
changetype: modify
add: olcDbIndex
olcDbIndex: mail eq`;

function Verdict({ pasted, draft }: { pasted: PastedChange; draft: Snapshot }): ReactNode {
  const errors = pasted.problems.filter(({ severity }) => severity === 'error').length;
  if (!pasted.draft)
    return (
      <Callout tone="danger">
        This change cannot be made: {countOf(errors, 'record needs', 'records need')} mending first.
      </Callout>
    );
  if (isSameSnapshot(draft, pasted.draft)) return <Callout>This changes nothing in the draft.</Callout>;
  return pasted.losesComments ? (
    <Callout tone="warn">
      The change does not fit into the draft’s layout, so the text is written anew, without its comments.
    </Callout>
  ) : (
    <Callout tone="ok">
      OpenLDAP {draft.release} would take this change on a server that runs the draft.
    </Callout>
  );
}

function selectLine(area: HTMLTextAreaElement | null, line: number): void {
  if (!area) return;
  const lines = area.value.split('\n');
  const start = lines.slice(0, line - 1).reduce((length, each) => length + each.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  area.scrollTop = ((line - 2) / lines.length) * area.scrollHeight;
}

interface PasteChangeDialogProps {
  /** The caller keeps it, so that it survives a dialog that is closed to look something up. */
  text: string;
  onText: (text: string) => void;
  onClose: () => void;
}

export function PasteChangeDialog({ text, onText, onClose }: PasteChangeDialogProps): ReactNode {
  const { id, draft, store } = useWorkspace();
  const area = useRef<HTMLTextAreaElement>(null);
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  const isEmpty = text.trim() === '';
  const { data, error, isPlaceholderData, isFetching } = useQuery<PastedChange>({
    ...NEVER_STALE,
    queryKey: ['pasted change', id, draftId(draft), settled],
    queryFn: ({ signal }) => askChanges(signal, (changes) => changes.pasteChange(draft, settled)),
    enabled: settled.trim() !== '',
    placeholderData: (previous) => previous,
  });
  const pasted = isEmpty || error ? undefined : data;
  const isCurrent = settled === text && !isPlaceholderData && !isFetching;
  const apply = async (): Promise<void> => {
    const ask = (): Promise<PastedChange> =>
      askChanges(new AbortController().signal, (changes) => changes.pasteChange(draft, text));
    const { draft: changed } = pasted && isCurrent ? pasted : await ask();
    if (!changed) throw new Error('Nothing was changed, since a record would fail.');
    if (store.current().draft !== draft)
      throw new Error('The draft has just changed. Look at the result again.');
    if (isSameSnapshot(draft, changed)) throw new Error('This changes nothing in the draft.');
    store.edit(() => changed);
    onText('');
    toast.success('The change is in your draft.');
  };
  return (
    <FormDialog
      wide
      title="Paste a change"
      description="An LDIF for cn=config, as ldapmodify or ldapadd takes it. It goes into your draft, and no server is changed."
      submitLabel="Apply to the draft"
      onSubmit={apply}
      onClose={onClose}
    >
      {/* As high as the dialog gets, so that its buttons do not move when the verdict comes. */}
      <div className="flex min-h-[calc(86dvh-10rem)] flex-col gap-3">
        <Field label="Change">
          <Textarea
            ref={area}
            required
            autoFocus
            rows={Math.min(Math.max(text.split('\n').length + 1, 6), 12)}
            wrap="off"
            placeholder={EXAMPLE}
            value={text}
            onChange={({ target }) => onText(target.value)}
          />
        </Field>
        <ErrorCallout error={isEmpty ? null : error} />
        {!isEmpty && !pasted && !error && <Loading label="Checking…" />}
        {pasted && (
          <div aria-busy={!isCurrent} className={clsx('flex flex-col gap-3', !isCurrent && 'opacity-60')}>
            <Verdict pasted={pasted} draft={draft} />
            <PastedProblems
              problems={pasted.problems}
              onShow={(line) => selectLine(area.current, line)}
              onFix={
                isCurrent
                  ? (fixed) => {
                      onText(fixed);
                      area.current?.focus();
                    }
                  : undefined
              }
            />
            {pasted.draft && !isSameSnapshot(draft, pasted.draft) && (
              <>
                <ImpactPanel before={draft} after={pasted.draft} />
                <FramedDiff before={draft} after={pasted.draft} />
              </>
            )}
          </div>
        )}
        {isEmpty && (
          <EmptyState icon={ClipboardPaste} title="Nothing is pasted yet">
            You will see whether slapd takes each record, who gains or loses access, and how your text
            changes.
          </EmptyState>
        )}
      </div>
    </FormDialog>
  );
}
