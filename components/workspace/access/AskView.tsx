'use client';
import type { ReactNode } from 'react';
import type { Examples } from '@/lib/explore/overview';
import type { Scope } from '@/lib/ldap/dn/normal-dn';
import type { Question } from '@/lib/simulator/questions';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { TextField } from '@/components/shared/pickers/TextField';
import { toCount } from '@/components/shared/pickers/to-count';
import { Answered } from '@/components/shared/simulation/Answered';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { parseUrlFilter, secretInFilter } from '@/components/shared/tree/search-filter';
import { Segmented } from '@/components/ui/forms/Segmented';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { AnswerView } from '@/components/workspace/questions/AnswerView';
import { QuestionForm } from '@/components/workspace/questions/SimulationPage';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { ChangeField, changeTemplate, type ChangeKind } from './ChangeField';
import { AttributeField, EntryField, LevelField, ValueField, WhoField, WIDE } from './Fields';
import { FoundEntries } from './FoundEntries';
import { SlapdCheck } from './SlapdCheck';
import { useAccessFields, type AccessFields } from './use-access-fields';

const OPERATIONS = ['access', 'bind', 'search', 'compare', 'add', 'modify', 'rename', 'delete'] as const;
const OPTIONS = OPERATIONS.map((value) => ({
  value,
  label: value === 'access' ? 'One check' : value.replace(/./, (first) => first.toUpperCase()),
}));
const SCOPES: readonly Scope[] = ['sub', 'one', 'base', 'children'];

interface Form {
  question: Question<'access' | 'bind' | 'compare' | 'search' | 'change'>;
  controls: ReactNode;
}

function attributeForm(kind: 'access' | 'compare', fields: AccessFields): Form {
  const { question, value } = fields;
  return {
    // Whether a compare is allowed does not depend on the value matching, so any value will do if none is given.
    question:
      kind === 'access'
        ? question
        : { ...question, kind, attribute: fields.attribute.value, value: question.value ?? '1' },
    controls: (
      <>
        <WhoField fields={fields} />
        <EntryField fields={fields} />
        <div className="flex w-full items-start gap-3">
          {kind === 'access' && <LevelField fields={fields} />}
          <AttributeField fields={fields} />
          <ValueField fields={fields} placeholder={kind === 'compare' ? '1' : undefined} />
          {!value && kind === 'compare' && (
            <p className="mt-6.5 text-muted">
              Passwords are hidden here, so compareFalse means that comparing is allowed.
            </p>
          )}
        </div>
      </>
    ),
  };
}

function useSearchForm(fields: AccessFields, examples: Examples): Form {
  const { text, choice } = useUrlParameters();
  const base = text('base', examples.base);
  const scope = choice('scope', SCOPES, 'sub');
  const filter = text('filter', `(uid=${examples.login.charAt(0).replace(/\W/, 'a')}*)`);
  const attributes = text('attributes');
  const sizeLimit = text('sizeLimit');
  const pageSize = text('pageSize');
  const count = (typed: string): number | undefined => {
    const read = toCount(typed);
    return read.ok ? read.value : undefined;
  };
  return {
    question: {
      kind: 'search',
      as: fields.as.value,
      connection: fields.connection,
      base: base.value,
      scope: scope.value,
      filter: filter.value || undefined,
      attributes: attributes.value.split(/[\s,]+/).filter(Boolean),
      sizeLimit: count(sizeLimit.value),
      pageSize: count(pageSize.value),
    },
    controls: (
      <>
        <WhoField fields={fields} />
        <DnPicker label="Base" {...base} className={WIDE} />
        <div className="flex w-full items-start gap-3">
          <ChoiceField label="Scope" choices={SCOPES} {...scope} />
          <TextField
            label="Filter"
            placeholder="(objectClass=*)"
            parse={parseUrlFilter}
            value={filter.value}
            onChange={(typed) => !secretInFilter(typed) && filter.onChange(typed)}
            className={WIDE}
          />
          <TextField label="Attributes" placeholder="all" {...attributes} className="w-48" />
          <TextField label="Size limit" placeholder="none" parse={toCount} {...sizeLimit} className="w-24" />
          <TextField label="Page size" placeholder="none" parse={toCount} {...pageSize} className="w-24" />
        </div>
      </>
    ),
  };
}

function bindForm({ as, connection }: AccessFields): Form {
  return {
    question: { kind: 'bind', entry: as.value, connection },
    controls: <DnPicker identity label="Who logs in, with the right password" {...as} className={WIDE} />,
  };
}

function changeForm(kind: ChangeKind, fields: AccessFields, typed: string | null): Form {
  const ldif = typed ?? changeTemplate(kind, fields.question);
  return {
    question: { kind: 'change', as: fields.as.value, connection: fields.connection, ldif },
    controls: (
      <>
        <WhoField fields={fields} />
        {typed === null && <EntryField fields={fields} />}
        <ChangeField value={ldif} />
      </>
    ),
  };
}

export function AskView({ examples }: { examples: Examples }): ReactNode {
  const [url, update] = useUrlState();
  const kind = useUrlParameters().choice('operation', OPERATIONS, 'access').value;
  const fields = useAccessFields(examples);
  const searchForm = useSearchForm(fields, examples);
  const formOf = (): Form => {
    if (kind === 'access' || kind === 'compare') return attributeForm(kind, fields);
    if (kind === 'bind') return bindForm(fields);
    return kind === 'search' ? searchForm : changeForm(kind, fields, url.get('ldif'));
  };
  const { question, controls } = formOf();
  const answer = useSimulated('ask', question);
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
      <Answered query={answer}>
        {(shown) => (
          <AnswerView question={question} answer={shown}>
            <SlapdCheck question={question} answer={shown} isAnswerOld={answer.isPlaceholderData} />
            <FoundEntries answer={shown} />
          </AnswerView>
        )}
      </Answered>
    </>
  );
}
