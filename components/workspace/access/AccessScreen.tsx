'use client';
import type { ReactNode } from 'react';
import { Segmented } from '@/components/ui/forms/Segmented';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { SimulationPage } from '@/components/workspace/questions/SimulationPage';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { ReviewView } from '@/components/workspace/review/ReviewView';
import { AskView } from './AskView';
import { CommonQuestions } from './CommonQuestions';
import { KeptChangesLeftOut } from './KeptChanges';
import { MatrixView } from './MatrixView';
import { RulesView } from './RulesView';
import { TreeView } from './TreeView';
import { useReach } from './use-reach';
import { WhoCanView } from './WhoCanView';

const VIEWS = {
  ask: { label: 'Ask', View: AskView, followsKept: true },
  rules: { label: 'Rules', View: RulesView, followsKept: false },
  matrix: { label: 'Matrix', View: MatrixView, followsKept: false },
  tree: { label: 'Tree', View: TreeView, followsKept: false },
  who: { label: 'Who can', View: WhoCanView, followsKept: true },
  review: { label: 'Review', View: ReviewView, followsKept: false },
};
const VIEW_NAMES = Object.keys(VIEWS) as (keyof typeof VIEWS)[];
const OPTIONS = VIEW_NAMES.map((value) => ({ value, label: VIEWS[value].label }));

export function AccessScreen(): ReactNode {
  const view = useUrlParameters().choice('view', VIEW_NAMES, 'ask');
  const { View, followsKept } = VIEWS[view.value];
  const [url, update] = useUrlState();
  const { everyConnection } = useReach();
  // A connection that was set for another view must not narrow Who can unasked.
  const show = (name: string): void =>
    update({ view: name, ...(name === 'who' && { over: url.get('over') ?? 'every' }) }, 'push');
  return (
    <SimulationPage
      title="Access"
      toolbar={<Segmented label="View" options={OPTIONS} value={view.value} onChange={show} />}
      everyConnection={view.value === 'review' || (view.value === 'who' && everyConnection)}
    >
      {(examples) => (
        <>
          <CommonQuestions examples={examples} />
          {!followsKept && <KeptChangesLeftOut />}
          <View examples={examples} />
        </>
      )}
    </SimulationPage>
  );
}
