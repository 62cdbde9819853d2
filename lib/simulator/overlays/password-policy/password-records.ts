// What ppolicy writes into an entry when its password changes.
import type { Entry } from '@/lib/ldap/entry';
import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import { formatTime } from '@/lib/ldap/matching/time';
import { type Value, fromByteString, toByteString } from '@/lib/ldap/value';
import type { Operation } from '../../operations/operation';
import type { AttributeChange } from '../../operations/write/modifications';
import { ownChange } from '../own-requests';
import { historyOf } from './password-checks';
import { type Policy, isRevised, policyAttribute, readerOf } from './policy';

export interface PasswordChange {
  readonly account: Entry;
  readonly policy: Policy;
  /** The whole request's. */
  readonly changes: readonly AttributeChange[];
  readonly current: Value | undefined;
  readonly setsPassword: boolean;
  readonly isByAdministrator: boolean;
}

export function deletes(changes: readonly AttributeChange[], name: string): boolean {
  return changes.some(({ operation, description }) => operation === 'delete' && description.name === name);
}

/** Takes away those attributes that the entry has and the request does not delete itself. */
export function clearing(
  operation: Operation,
  { account, changes }: Pick<PasswordChange, 'account' | 'changes'>,
  ...names: readonly string[]
): AttributeChange[] {
  return names
    .filter((name) => readerOf(operation, account)(name).length > 0 && !deletes(changes, name))
    .map((name) => ownChange('delete', policyAttribute(operation, name)));
}

function historyRecords(operation: Operation, change: PasswordChange): AttributeChange[] {
  const { account, policy, current, setsPassword } = change;
  if (policy.inHistory === 0) return clearing(operation, change, 'pwdHistory');
  const history = policyAttribute(operation, 'pwdHistory');
  const kept = setsPassword ? historyOf(operation, account) : [];
  const dropped = kept.slice(0, Math.max(kept.length - policy.inHistory + 1, 0)).map(({ record }) => record);
  const bytes = toByteString(current ?? '');
  const record = [formatTime(operation.context.now), SYNTAX_OIDS.octetString, bytes.length, bytes].join('#');
  return [
    ...(dropped.length > 0 ? [ownChange('delete', history, dropped)] : []),
    ...(current === undefined ? [] : [ownChange('add', history, [fromByteString(record)])]),
  ];
}

function resetRecord(operation: Operation, change: PasswordChange): AttributeChange[] {
  const { changes, policy, isByAdministrator } = change;
  const reset = policyAttribute(operation, 'pwdReset');
  if (changes.some((each) => each.description === reset && each.operation !== 'delete')) return [];
  if (isRevised(operation) && policy.mustChange && isByAdministrator)
    return [ownChange('replace', reset, ['TRUE'])];
  // slapd deletes it even after the request has, and then fails.
  return clearing(operation, { ...change, changes: [] }, 'pwdReset');
}

export function passwordRecords(operation: Operation, change: PasswordChange): AttributeChange[] {
  const { changes } = change;
  const names = (name: string): boolean => changes.some(({ description }) => description.name === name);
  const last = changes.findLast(({ description }) => description.name === 'userPassword');
  const changedTime =
    last?.operation === 'delete'
      ? clearing(operation, change, 'pwdChangedTime')
      : [
          ownChange('replace', policyAttribute(operation, 'pwdChangedTime'), [
            formatTime(operation.context.now),
          ]),
        ];
  return [
    ...(names('pwdChangedTime') ? [] : changedTime),
    ...clearing(
      operation,
      change,
      'pwdGraceUseTime',
      'pwdAccountLockedTime',
      'pwdFailureTime',
      'pwdLastSuccess',
    ),
    ...resetRecord(operation, change),
    ...(names('pwdHistory') ? [] : historyRecords(operation, change)),
  ];
}
