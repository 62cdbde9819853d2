'use client';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import type { Examples } from '@/lib/explore/overview';
import type { UrlQuery } from '@/components/paths';
import { useSimulated, useSimulation } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { useConnection } from '@/components/workspace/questions/use-connection';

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
  const group = current ?? examples.group;
  const questions: [string, UrlQuery | undefined][] = [
    ['Who can log in?', { view: 'who', operation: 'bind' }],
    [
      'Who can read passwords?',
      { view: 'who', entry: examples.entry, attribute: 'userPassword', level: 'read' },
    ],
    [
      `Who can change ${current ? 'this' : 'a'} group?`,
      group && { view: 'who', entry: group.dn, attribute: group.attribute, level: 'write' },
    ],
    ['What does anonymous see?', { view: 'tree', as: '', attribute: 'entry', level: 'read' }],
  ];
  return (
    <div role="group" aria-label="Common questions" className="-mb-1 flex flex-wrap gap-2">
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
        find={() => run('blockedAccount', connection)}
        ifNone="No account is known to be shut out now, over this connection."
        queryFor={(as) => ({ operation: 'bind', as, at: undefined })}
      />
      <Puzzle
        label="Why is memberOf empty?"
        find={() => run('accountWithoutMemberOf', null)}
        ifNone="No account lacks memberOf."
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
  );
}
