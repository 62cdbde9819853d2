'use client';
// The fields of each operation under Ask, and the question that they make.
import { useState, type ReactNode } from 'react';
import type { Examples } from '@/lib/explore/overview';
import { DEREF_MODES } from '@/lib/ldap/dataset/aliases';
import type { Scope } from '@/lib/ldap/dn/normal-dn';
import type { Question } from '@/lib/simulator/questions';
import { ChoiceField } from '@/components/shared/pickers/ChoiceField';
import { DnPicker } from '@/components/shared/pickers/DnPicker';
import { TextField } from '@/components/shared/pickers/TextField';
import { toCount } from '@/components/shared/pickers/to-count';
import { parseUrlFilter, secretInFilter } from '@/components/shared/tree/search-filter';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { ChangeField, changeTemplate, useTypedChange, type ChangeKind } from './ChangeField';
import { AttributeField, EntryField, LevelField, ValueField, WhoField, WIDE } from './Fields';
import { TimeField, useTime } from './TimeField';
import { useAccessFields, type AccessFields } from './use-access-fields';

export type AskedOperation = 'access' | 'bind' | 'search' | 'compare' | 'password' | ChangeKind;

const ROW = 'flex w-full flex-wrap items-start gap-3';
const PASSWORD_FIELD = 'min-w-44 flex-1 sm:max-w-64';
/** It is long and mixed, so that a usual policy takes it. */
const EXAMPLE_PASSWORD = 'An-example-of-21-keys';
const DEREF_NAMES = { never: 'never', find: 'at the base', search: 'below the base', always: 'always' };
const SCOPES: readonly Scope[] = ['sub', 'one', 'base', 'children'];

interface Form {
  question: Question<'access' | 'bind' | 'compare' | 'search' | 'change' | 'password'>;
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
        <div className={ROW}>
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
  const deref = choice('deref', DEREF_MODES, 'never');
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
      deref: deref.value === 'never' ? undefined : deref.value,
    },
    controls: (
      <>
        <WhoField fields={fields} />
        <DnPicker label="Base" {...base} className={WIDE} />
        <div className={ROW}>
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
          <ChoiceField label="Follow aliases" choices={DEREF_MODES} names={DEREF_NAMES} {...deref} />
        </div>
      </>
    ),
  };
}

/** A password stays in the page's memory, never in the URL, and is forgotten when its account changes. */
function useSecret(account: string): { value: string; onChange: (value: string) => void; isSecret: true } {
  const [typed, setTyped] = useState({ account, value: '' });
  if (typed.account !== account) setTyped({ account, value: '' });
  return { value: typed.value, onChange: (value) => setTyped({ account, value }), isSecret: true };
}

function useBindForm({ as, connection }: AccessFields): Form {
  const password = useSecret(as.value);
  return {
    question: {
      kind: 'bind',
      entry: as.value,
      password: password.value || undefined,
      at: useTime(),
      connection,
    },
    controls: (
      <>
        <DnPicker identity label="Who logs in" {...as} className={WIDE} />
        <TextField label="Password" placeholder="the right one" {...password} className={PASSWORD_FIELD} />
        <TimeField />
      </>
    ),
  };
}

function usePasswordForm(fields: AccessFields): Form {
  const whose = useUrlParameters().text('whose');
  const account = whose.value || fields.as.value;
  const newPassword = useSecret(account);
  const oldPassword = useSecret(account);
  return {
    question: {
      kind: 'password',
      as: fields.as.value,
      entry: whose.value,
      newPassword: newPassword.value || EXAMPLE_PASSWORD,
      oldPassword: oldPassword.value || undefined,
      at: useTime(),
      connection: fields.connection,
    },
    controls: (
      <>
        <WhoField fields={fields} />
        <DnPicker label="Whose password" placeholder="their own" {...whose} className={WIDE} />
        <div className={ROW}>
          <TextField
            label="New password"
            placeholder={EXAMPLE_PASSWORD}
            {...newPassword}
            className={PASSWORD_FIELD}
          />
          <TextField
            label="Old password"
            placeholder="not sent"
            {...oldPassword}
            className={PASSWORD_FIELD}
          />
          <TimeField />
        </div>
      </>
    ),
  };
}

function changeForm(
  kind: ChangeKind,
  fields: AccessFields,
  typed: ReturnType<typeof useTypedChange>,
  time: string | undefined,
): Form {
  const ldif = typed.ldif ?? changeTemplate(kind, fields.question);
  // Only a change of a password depends on the time.
  const at = kind === 'modify' ? time : undefined;
  return {
    question: { kind: 'change', as: fields.as.value, connection: fields.connection, at, ldif },
    controls: (
      <>
        <WhoField fields={fields} />
        {typed.ldif === undefined && <EntryField fields={fields} />}
        {kind === 'modify' && <TimeField />}
        <ChangeField value={ldif} onChange={typed.onChange} />
      </>
    ),
  };
}

export function useAskForm(operation: AskedOperation, examples: Examples): Form {
  const fields = useAccessFields(examples);
  const typedChange = useTypedChange();
  const time = useTime();
  const forms = {
    search: useSearchForm(fields, examples),
    bind: useBindForm(fields),
    password: usePasswordForm(fields),
  };
  if (operation === 'access' || operation === 'compare') return attributeForm(operation, fields);
  if (operation === 'search' || operation === 'bind' || operation === 'password') return forms[operation];
  return changeForm(operation, fields, typedChange, time);
}
