'use client';
import type { ReactNode } from 'react';
import type { Examples } from '@/lib/explore/overview';
import { Answered } from '@/components/shared/simulation/Answered';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Segmented } from '@/components/ui/forms/Segmented';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { AnswerView } from '@/components/workspace/questions/AnswerView';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { Effects } from './Effects';
import { FoundEntries } from './FoundEntries';
import { KeptChanges } from './KeptChanges';
import { SlapdCheck } from './SlapdCheck';
import { useAskForm, type AskedOperation } from './use-ask-form';
import { useKeptChanges } from './use-kept-changes';

const LABELS: Record<AskedOperation, string> = {
  access: 'One check',
  bind: 'Bind',
  search: 'Search',
  compare: 'Compare',
  add: 'Add',
  modify: 'Modify',
  rename: 'Rename',
  delete: 'Delete',
  password: 'Change password',
};
const OPERATIONS = Object.keys(LABELS) as AskedOperation[];
const OPTIONS = OPERATIONS.map((value) => ({ value, label: LABELS[value] }));

export function AskView({ examples }: { examples: Examples }): ReactNode {
  const [, update] = useUrlState();
  const kind = useUrlParameters().choice('operation', OPERATIONS, 'access').value;
  const { question, controls } = useAskForm(kind, examples);
  const { kept, keep } = useKeptChanges();
  const query = useSimulated('askAfter', { kept, question });
  return (
    <>
      <QuestionForm>
        <div className="w-full">
          <Segmented
            label="Operation"
            options={OPTIONS}
            value={kind}
            onChange={(operation) => update({ operation, ldif: undefined }, 'push')}
          />
        </div>
        {controls}
      </QuestionForm>
      <KeptChanges />
      <Answered query={query}>
        {(answer) => (
          <AnswerView question={question} answer={answer}>
            <Effects answer={answer} onKeep={() => keep(question)} />
            <SlapdCheck
              question={question}
              answer={answer}
              isAnswerOld={query.isPlaceholderData}
              isAfterChanges={kept.length > 0}
            />
            <FoundEntries answer={answer} />
          </AnswerView>
        )}
      </Answered>
    </>
  );
}
