'use client';
import { useMutation } from '@tanstack/react-query';
import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { ShownAnswer } from '@/lib/explore/ask';
import type { SlapdCheckResult } from '@/lib/services/servers/sandboxes';
import type { SlapdVerdict } from '@/lib/slapd/sandbox/ask';
import { checkOnSlapd, type SlapdCheckInput } from '@/components/api/server/sandboxes';
import { SandboxNotes } from '@/components/shared/connection/SandboxNotes';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Prose } from '@/components/ui/text/Prose';

function describe({ allowed, result, entryCount }: SlapdVerdict): string {
  if (allowed !== undefined) return allowed ? 'allowed' : 'denied';
  return `result ${result}${entryCount ? `, with ${countOf(entryCount, 'entry', 'entries')}` : ''}`;
}

function Outcome({
  check: { version, verdict, notes },
  answer,
}: {
  check: SlapdCheckResult;
  answer: ShownAnswer;
}): ReactNode {
  const { id } = useWorkspace();
  const agrees = describe(verdict) === describe(answer);
  const isUndetermined = answer.undetermined !== undefined;
  return (
    <Callout tone={isUndetermined ? 'accent' : agrees ? 'ok' : 'warn'}>
      <p role="status">
        slapd {version} {isUndetermined ? 'says' : agrees ? 'agrees' : 'disagrees'}: {describe(verdict)}.
        {!isUndetermined && !agrees && ' Trust slapd, unless the answer depends on something left out.'}
      </p>
      {notes.length > 0 && (
        <Disclosure
          summary={`What the sandbox left out (${notes.length})`}
          className="mt-1 text-xs text-muted"
        >
          <div className="mt-1 rounded-md bg-surface">
            <SandboxNotes notes={notes} workspaceId={id} />
          </div>
        </Disclosure>
      )}
    </Callout>
  );
}

/** Puts the question to a throw-away slapd, made from the draft and the dataset. */
export function SlapdCheck({
  question,
  answer,
  isAnswerOld,
  isAfterChanges,
}: {
  question: SlapdCheckInput['question'];
  answer: ShownAnswer;
  /** Whether it is still the answer to an earlier question. */
  isAnswerOld: boolean;
  isAfterChanges: boolean;
}): ReactNode {
  const { id, draft, dataset, canEdit } = useWorkspace();
  const { data, error, variables, isPending, mutate } = useMutation({
    mutationFn: ({ question, draft }: SlapdCheckInput & { datasetVersion?: string }) =>
      checkOnSlapd(id, { question, draft }),
  });
  if (!canEdit) return null;
  const obstacle = isAfterChanges
    ? 'Real slapd starts from the dataset, so it cannot check an answer after kept changes.'
    : question.at !== undefined && 'Real slapd answers only for the present. Clear the time to check on it.';
  if (obstacle) return <p className="text-xs text-muted">{obstacle}</p>;
  const datasetVersion = `${dataset?.version} ${dataset?.seed}`;
  const isCurrent =
    variables?.draft === draft &&
    variables.datasetVersion === datasetVersion &&
    JSON.stringify(variables.question) === JSON.stringify(question);
  if (isCurrent && data) return <Outcome check={data} answer={answer} />;
  return (
    <>
      <Button
        icon={FlaskConical}
        className="self-start"
        busy={isPending}
        disabled={isAnswerOld}
        onClick={() => mutate({ question, draft, datasetVersion })}
      >
        Check on real slapd
      </Button>
      {isCurrent && error && (
        <Callout tone="warn">
          <Prose text={error.message} />
        </Callout>
      )}
    </>
  );
}
