'use client';
import type { ReactNode } from 'react';
import { Segmented } from '@/components/ui/forms/Segmented';
import { SimulationPage } from '@/components/workspace/questions/SimulationPage';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { AskView } from './AskView';
import { CommonQuestions } from './CommonQuestions';
import { MatrixView } from './MatrixView';
import { RulesView } from './RulesView';
import { TreeView } from './TreeView';
import { WhoCanView } from './WhoCanView';

const VIEWS = {
  ask: { label: 'Ask', View: AskView },
  rules: { label: 'Rules', View: RulesView },
  matrix: { label: 'Matrix', View: MatrixView },
  tree: { label: 'Tree', View: TreeView },
  who: { label: 'Who can', View: WhoCanView },
};
const VIEW_NAMES = Object.keys(VIEWS) as (keyof typeof VIEWS)[];
const OPTIONS = VIEW_NAMES.map((value) => ({ value, label: VIEWS[value].label }));

export function AccessScreen(): ReactNode {
  const view = useUrlParameters().choice('view', VIEW_NAMES, 'ask');
  const { View } = VIEWS[view.value];
  return (
    <SimulationPage title="Access" toolbar={<Segmented label="View" options={OPTIONS} {...view} />}>
      {(examples) => (
        <>
          <CommonQuestions examples={examples} />
          <View examples={examples} />
        </>
      )}
    </SimulationPage>
  );
}
