'use client';
import { useMutation } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ChevronDown, ChevronUp } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import type { Examples } from '@/lib/explore/overview';
import type { UrlQuery } from '@/components/paths';
import { useSimulated, useSimulation } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { useConnection } from '@/components/workspace/questions/use-connection';
import { useKeptChanges } from './use-kept-changes';

const WHOLE = { view: 'who', entries: 'all', over: 'every' };

interface PuzzleProps {
  label: string;
  /** Finds an account that the question is true of. That tries every account, so it waits for the click. */
  find: () => Promise<string | null>;
  ifNone: string;
  queryFor: (dn: string) => UrlQuery;
}

function Puzzle({ label, find, ifNone, queryFor }: PuzzleProps): ReactNode {
  const [, update] = useUrlState();
  const { mutate, isPending } = useMutation({
    mutationFn: find,
    onSuccess: (dn) => (dn === null ? toast.info(ifNone) : update({ view: 'ask', ...queryFor(dn) }, 'push')),
    onError: ({ message }) => toast.error(message),
  });
  return (
    <Button size="sm" busy={isPending} onClick={() => mutate()}>
      {label}
    </Button>
  );
}

export function CommonQuestions({ examples }: { examples: Examples }): ReactNode {
  const [url, update] = useUrlState();
  const current = useSimulated('groupAt', url.get('entry') ?? undefined).data;
  const { run } = useSimulation();
  const connection = useConnection();
  const { kept } = useKeptChanges();
  const isPartial = useSimulated('overview', null).data?.cutShortAfter !== undefined;
  const orMissing = (claim: string): string =>
    isPartial
      ? `This cannot be told, because the dataset is incomplete. In the part that it has, no account ${claim}.`
      : `No account ${claim}.`;
  // A phone has no room for them above the answer, so there they fold away again with each new question.
  const [unfoldedAt, setUnfoldedAt] = useState<string>();
  const isUnfolded = unfoldedAt === String(url);
  const group = current ?? examples.group;
  const questions: [string, UrlQuery | undefined][] = [
    ['Who can log in?', { view: 'who', operation: 'bind' }],
    ['Who can read passwords?', { ...WHOLE, attribute: 'userPassword', level: 'read' }],
    [
      `Who can change ${current ? 'this' : 'a'} group?`,
      group && { ...WHOLE, ...(current && { entries: 'base' }), attribute: group.attribute, level: 'write' },
    ],
    ['Who can get more?', { view: 'review', only: undefined }],
    ['What does anonymous see?', { view: 'tree', as: '', attribute: 'entry', level: 'read' }],
  ];
  return (
    <>
      <Button
        size="sm"
        icon={isUnfolded ? ChevronUp : ChevronDown}
        aria-expanded={isUnfolded}
        className="-mb-1 self-start sm:hidden"
        onClick={() => setUnfoldedAt(isUnfolded ? undefined : String(url))}
      >
        Common questions
      </Button>
      <div
        role="group"
        aria-label="Common questions"
        className={clsx('-mb-1 flex flex-wrap gap-1.5', !isUnfolded && 'max-sm:hidden')}
      >
        {questions.map(
          ([label, query]) =>
            query && (
              <Button
                key={label}
                size="sm"
                onClick={() => update({ operation: undefined, value: undefined, ...query }, 'push')}
              >
                {label}
              </Button>
            ),
        )}
        <Puzzle
          label="Why can’t someone log in?"
          find={() => run('blockedAccount', { connection, kept })}
          ifNone={orMissing('is shut out now, over this connection')}
          queryFor={(as) => ({ operation: 'bind', as, at: undefined })}
        />
        <Puzzle
          label="Why is memberOf empty?"
          find={() => run('accountWithoutMemberOf', { kept })}
          ifNone={orMissing('lacks memberOf')}
          queryFor={(base) => ({
            operation: 'search',
            as: base,
            base,
            scope: 'base',
            filter: '',
            attributes: 'memberOf',
          })}
        />
      </div>
    </>
  );
}
