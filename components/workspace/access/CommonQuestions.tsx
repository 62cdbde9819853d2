'use client';
import type { ReactNode } from 'react';
import type { Examples } from '@/lib/explore/overview';
import type { UrlQuery } from '@/components/paths';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { useUrlState } from '@/components/ui/hooks/use-url-state';

export function CommonQuestions({ examples }: { examples: Examples }): ReactNode {
  const [url, update] = useUrlState();
  const current = useSimulated('groupAt', url.get('entry') ?? undefined).data;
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
    </div>
  );
}
