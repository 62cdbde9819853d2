'use client';
import { Fragment, type ReactNode } from 'react';
import type { ClauseUsage } from '@/lib/analysis/replay/types';
import type { DescribedRules } from '@/lib/explore/access/describe-rules';
import type { Examples } from '@/lib/explore/overview';
import type { TraceStep } from '@/lib/simulator/trace';
import { Answered } from '@/components/shared/simulation/Answered';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Checkbox } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Panel } from '@/components/ui/layout/Panel';
import { VerdictBanner } from '@/components/workspace/questions/AnswerView';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { useClauseUsage } from '@/components/workspace/questions/use-clause-usage';
import { AttributeField, EntryField, LevelField, ValueField, WhoField } from './Fields';
import { ImplicitRuleRow, RuleRow } from './RuleRows';
import { UsageNote } from './UsageNote';
import { useAccessFields } from './use-access-fields';

function Heading({ children }: { children: ReactNode }): ReactNode {
  return <li className="border-b bg-canvas px-3 py-1 text-xs font-medium text-muted">{children}</li>;
}

function RuleList({
  described: { rules },
  trace,
  pathOnly,
  usage,
}: {
  described: DescribedRules;
  trace: readonly TraceStep[];
  pathOnly: boolean;
  usage: ClauseUsage | undefined;
}): ReactNode {
  const stepAt = new Map(trace.filter(({ kind }) => kind === 'rule').map((step) => [step.position, step]));
  const applying = [...stepAt.values()]
    .filter(({ outcome }) => outcome !== 'skipped')
    .map(({ position = 0 }) => position);
  const ending = trace.find(({ kind }) => kind === 'implicit');
  const isDecidedBeforeRules = ending !== undefined && stepAt.size === 0;
  const shown = rules
    .map((rule, position) => ({ rule, position }))
    .filter(({ position }) => !pathOnly || applying.includes(position));
  return (
    <ol>
      {isDecidedBeforeRules && <ImplicitRuleRow text={ending.text} meaning={ending.reason} step={ending} />}
      {shown.map(({ rule, position }, index) => (
        <Fragment key={position}>
          {rule.isGlobal && !shown[index - 1]?.rule.isGlobal && <Heading>Global rules</Heading>}
          <RuleRow
            rule={rule}
            position={position}
            step={stepAt.get(position)}
            next={applying.find((later) => later > position)}
            usage={usage}
          />
        </Fragment>
      ))}
      {rules.length > 0 && (
        <ImplicitRuleRow
          text="access to * by * none"
          meaning="Unwritten: what no rule grants is denied."
          step={isDecidedBeforeRules ? undefined : ending}
        />
      )}
    </ol>
  );
}

export function RulesView({ examples }: { examples: Examples }): ReactNode {
  const [url, update] = useUrlState();
  const pathOnly = url.has('pathOnly');
  const fields = useAccessFields(examples);
  const described = useSimulated('rules', { entry: fields.entry.value });
  const answer = useSimulated('ask', fields.question);
  const usage = useClauseUsage();
  const onlyPath = (
    <Checkbox
      label="Only the rules that apply"
      checked={pathOnly}
      onChange={({ target }) => update({ pathOnly: target.checked ? 1 : undefined })}
    />
  );
  return (
    <>
      <QuestionForm>
        <WhoField fields={fields} />
        <LevelField fields={fields} />
        <AttributeField fields={fields} />
        <EntryField fields={fields} />
        {fields.question.value !== undefined && <ValueField fields={fields} />}
      </QuestionForm>
      {!described.error && (
        <Answered query={answer}>
          {(shown) => <VerdictBanner question={fields.question} answer={shown} />}
        </Answered>
      )}
      <Answered query={described}>
        {(shown) => (
          <Panel
            title="Rules"
            description={`Of ${shown.database}, in the order that slapd tries them`}
            actions={onlyPath}
            flush
            className="overflow-hidden"
          >
            <UsageNote query={usage} />
            <RuleList
              described={shown}
              trace={answer.data?.trace ?? []}
              pathOnly={pathOnly}
              usage={(!described.isPlaceholderData && usage.data) || undefined}
            />
          </Panel>
        )}
      </Answered>
    </>
  );
}
