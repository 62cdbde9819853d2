'use client';
// Comparing the review with an earlier one, which the user picks as a file.
import { skipToken, useMutation, useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import { GitCompareArrows } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { dateWords } from '@/lib/analysis/review/export/provenance';
import type { ReviewChange, ReviewChanges } from '@/lib/analysis/review/since';
import type { Review } from '@/lib/analysis/review/types';
import { capitalized } from '@/lib/base/sentence';
import { decodeText } from '@/lib/ldap/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { MAX_DATASET_BYTES, tooLarge } from '@/lib/workspace/limits';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { Badge, type Tone } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { FileButton } from '@/components/ui/forms/FileButton';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { Panel } from '@/components/ui/layout/Panel';
import { Loading } from '@/components/ui/Loading';
import { NEVER_STALE } from '@/components/ui/never-stale';
import { Prose } from '@/components/ui/text/Prose';
import { Remarks } from '@/components/ui/text/Remarks';

interface EarlierFile {
  readonly name: string;
  readonly text: string;
  readonly pickedAt: number;
}

const CHANGES_AT_FIRST = 10;
const TONES: Record<ReviewChange['kind'], Tone> = {
  opened: 'danger',
  surfaced: 'warn',
  hidden: 'warn',
  warned: 'warn',
  gained: 'warn',
  joined: 'warn',
  changed: 'accent',
  lost: 'neutral',
  left: 'neutral',
  closed: 'ok',
  cleared: 'ok',
};

/** The file is held in the query cache, so that it is still there after a visit to the editor. */
function useEarlierFile(): [EarlierFile | undefined, (file: EarlierFile | null) => void] {
  const queryKey = ['earlier-review', useWorkspace().id];
  const client = useQueryClient();
  const { data } = useQuery<EarlierFile | null>({ queryKey, queryFn: skipToken, gcTime: Infinity });
  return [data ?? undefined, (file) => client.setQueryData(queryKey, file)];
}

/** Undefined until a file is picked. */
export function useComparison(review: Review | undefined): UseQueryResult<ReviewChanges> | undefined {
  const [file] = useEarlierFile();
  const { version, run } = useSimulation();
  const query = useQuery<ReviewChanges>({
    ...NEVER_STALE,
    queryKey: ['review-changes', version, review?.about, file?.pickedAt],
    queryFn:
      review && file
        ? ({ signal }) => run('reviewChanges', { review, name: file.name, text: file.text }, signal)
        : skipToken,
  });
  return file && query;
}

export function CompareButton(): ReactNode {
  const [, setFile] = useEarlierFile();
  const read = useMutation({
    mutationFn: async (file: File) => {
      if (file.size > MAX_DATASET_BYTES) throw new Error(tooLarge(file.name, MAX_DATASET_BYTES));
      const { text } = valueOrThrow(decodeText(new Uint8Array(await file.arrayBuffer())));
      setFile({ name: file.name, text, pickedAt: Date.now() });
    },
    onError: ({ message }) => toast.error(message),
  });
  return (
    <FileButton
      pick="file"
      size="sm"
      icon={GitCompareArrows}
      title="Choose the JSON of an earlier review"
      busy={read.isPending}
      onFiles={([file]) => file && read.mutate(file)}
    >
      Compare with earlier…
    </FileButton>
  );
}

function Changes({ summary, changes, notes }: ReviewChanges): ReactNode {
  return (
    <>
      <div className="px-3 py-2">
        <p role="status" className="font-medium">
          {summary}
        </p>
        <Remarks notes={notes} />
      </div>
      <FirstOf items={changes} count={CHANGES_AT_FIRST} className="border-t">
        {(shown) => (
          <ul>
            {shown.map(({ kind, sentence }, index) => (
              <li key={index} className="flex gap-2 border-t px-3 py-1.5">
                <span className="flex w-16 shrink-0">
                  <Badge tone={TONES[kind]}>{capitalized(kind)}</Badge>
                </span>
                <span className="min-w-0 wrap-anywhere">
                  <Prose text={sentence} />
                </span>
              </li>
            ))}
          </ul>
        )}
      </FirstOf>
    </>
  );
}

export function ChangesPanel({ query }: { query: UseQueryResult<ReviewChanges> }): ReactNode {
  const [file, setFile] = useEarlierFile();
  const earlier = query.data?.earlier;
  return (
    <Panel
      title="Changes"
      description={`Since ${earlier ? `${earlier.revision}, ${dateWords(earlier.date)}` : file?.name}`}
      actions={
        <Button size="sm" onClick={() => setFile(null)}>
          Stop comparing
        </Button>
      }
      flush
    >
      {query.isPending && <Loading label="Comparing…" />}
      <ErrorCallout error={query.error} className="m-3" />
      {query.data && <Changes {...query.data} />}
    </Panel>
  );
}
