'use client';
import { toast } from 'sonner';
import type { VerdictGroup } from '@/lib/explore/access/who-can';
import type { Question } from '@/lib/simulator/questions';
import { accessQuery } from '@/components/shared/simulation/access-query';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { NO_CONNECTION } from '@/components/workspace/questions/use-connection';
import { useKeptChanges } from './use-kept-changes';

type Example = Question<'access'>;

/** A group's example for another of its identities: as it is, and moved to that identity's own entry. */
function examplesFor(dn: string, example: Example, isOneEntry: boolean): Example[] {
  const { as, entry, value } = example;
  const own = { ...example, as: dn, value: as && value === as ? dn : value };
  return !isOneEntry && as && entry === as ? [own, { ...own, entry: dn }] : [own];
}

/** Opens Ask on a question that shows an identity's verdict in Who can. */
export function useOpenVerdict(
  isLogin: boolean,
  isOneEntry: boolean,
): (dn: string, group: VerdictGroup) => void {
  const [, update] = useUrlState();
  const { run } = useSimulation();
  const { kept } = useKeptChanges();
  const outcomeOf = async (question: Example): Promise<boolean | undefined> =>
    (await run('askAfter', { question, kept })).allowed;
  const fitting = async (dn: string, example: Example): Promise<Example> => {
    if ((example.connection?.realDn ?? example.as) === dn) return example;
    const wanted = await outcomeOf(example);
    // One question does not check whom an identity may act as, so such an example is never passed on.
    if (example.connection?.realDn === undefined)
      for (const question of examplesFor(dn, example, isOneEntry))
        if ((await outcomeOf(question)) === wanted) return question;
    toast.info('This example is about another identity of the same list. Review has one for each.');
    return example;
  };
  return (dn, { example }) => {
    const ask = { view: 'ask', as: dn, value: undefined, operation: isLogin ? 'bind' : undefined };
    if (!example) return update(ask, 'push');
    fitting(dn, example).then(
      (question) => update({ ...ask, ...NO_CONNECTION, ...accessQuery(question) }, 'push'),
      ({ message }: Error) => toast.error(message),
    );
  };
}
