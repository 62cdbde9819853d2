// Which password policy governs an entry.
import { valueAt } from '@/lib/base/memo';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { lastSetting } from '@/lib/config/model/settings';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Operation } from '../../operations/operation';
import type { OverlayInstance } from '../hooks';
import { entryIn } from '../own-requests';
import {
  type AccountState,
  type PolicyRules,
  type ValueReader,
  accountState,
  rulesOf,
} from './account-state';

export interface Policy extends PolicyRules {
  /** Undefined where none applies. */
  readonly entry: Entry | undefined;
  /** In a sentence: "the policy cn=…", or why there is none. */
  readonly label: string;
  /** The line that chose it. */
  readonly span: Span;
  readonly minAge: number;
  readonly maxLength: number;
  readonly checkQuality: number;
  readonly usesCheckModule: boolean;
  readonly failureInterval: number;
  readonly maxRecordedFailure: number;
  readonly minDelay: number;
  readonly maxDelay: number;
  readonly allowsUserChange: boolean;
  readonly safeModify: boolean;
}

const DEFAULT_RECORDED_FAILURES = 5;

/** An older release ignores these, even where a schema file defines them. */
const REVISED_ATTRIBUTES = new Set(
  'pwdStartTime pwdEndTime pwdAccountTmpLockoutEnd pwdLastSuccess pwdMaxIdle pwdGraceExpiry pwdMaxLength pwdMinDelay pwdMaxDelay'.split(
    ' ',
  ),
);

export function isRevised({ server }: Operation): boolean {
  return hasBehaviour(server.config.release, 'revisedPasswordPolicy');
}

export function policyAttribute({ server: { schema } }: Operation, name: string): AttributeDescription {
  return schema.describeLoosely(name) ?? schema.builtIn(name);
}

export function readerOf(operation: Operation, entry: Entry | undefined): ValueReader {
  return (name) => {
    if (REVISED_ATTRIBUTES.has(name) && !isRevised(operation)) return [];
    return entry?.attributes.find(({ description }) => description.name === name)?.values.map(String) ?? [];
  };
}

type PolicyValues = Omit<Policy, 'label' | 'span'>;

/** By the policy's entry. The server itself is the key for no policy. */
const policies = new WeakMap<object, WeakMap<object, PolicyValues>>();

function policyFrom(operation: Operation, entry: Entry | undefined): PolicyValues {
  const { server } = operation;
  const known = valueAt(policies, server, () => new WeakMap<object, PolicyValues>());
  return valueAt(known, entry ?? server, () => readPolicy(operation, entry));
}

function readPolicy(operation: Operation, entry: Entry | undefined): PolicyValues {
  const read = readerOf(operation, entry);
  const count = (name: string): number => Number(read(name)[0] ?? 0);
  const rules = rulesOf(read);
  const minDelay = count('pwdMinDelay');
  const recordsAnyway = minDelay > 0 || !isRevised(operation);
  return {
    ...rules,
    entry,
    minAge: count('pwdMinAge'),
    maxLength: count('pwdMaxLength'),
    checkQuality: count('pwdCheckQuality'),
    usesCheckModule: hasBehaviour(operation.server.config.release, 'configuredCheckModule')
      ? read('pwdUseCheckModule')[0] === 'TRUE'
      : read('pwdCheckModule').length > 0,
    failureInterval: count('pwdFailureCountInterval'),
    maxRecordedFailure:
      Math.max(
        Number(read('pwdMaxRecordedFailure')[0] ?? (isRevised(operation) ? 0 : DEFAULT_RECORDED_FAILURES)),
        rules.maxFailure,
      ) || (recordsAnyway ? DEFAULT_RECORDED_FAILURES : 0),
    minDelay,
    maxDelay: count('pwdMaxDelay') || minDelay,
    allowsUserChange: read('pwdAllowUserChange')[0] !== 'FALSE',
    safeModify: read('pwdSafeModify')[0] === 'TRUE',
  };
}

export function policyOf(operation: Operation, instance: OverlayInstance, account: Entry): Policy {
  const { overlay, database } = instance;
  const { schema, dataset } = operation.server;
  if (dataset.omits(schema.builtIn('entryUUID').type))
    operation.assumptions.add(
      'The dataset lacks operational attributes, so an account counts as locked, expired or under a policy of its own only where the dataset says so. Export it with slapcat.',
    );
  const [own] = readerOf(operation, account)('pwdPolicySubentry');
  const named = own === undefined ? undefined : normalizeDn(own, schema);
  const fallback = named ? undefined : lastSetting(overlay, 'ppolicy_default');
  const dn: NormalDn | undefined = named?.ok ? named.value : fallback?.value;
  const span = fallback?.directive.span ?? overlay.span;
  if (!dn) return { ...policyFrom(operation, undefined), span, label: 'No policy applies' };
  const entry = isRevised(operation) ? operation.lookUp(dn) : entryIn(operation, database, dn);
  const label = entry ? `The policy ${entry.dn}` : `The policy ${dn} is not there, so none applies`;
  if (!entry)
    instance.hint(
      operation,
      `${label} to ${account.dn}: nothing locks it or checks its password. It is named by ${own === undefined ? 'ppolicy_default' : "the entry's pwdPolicySubentry"}.`,
      span,
    );
  return { ...policyFrom(operation, entry), span, label };
}

/** slapd counts in whole seconds. */
export function wholeSeconds({ context }: Operation): number {
  return Math.floor(context.now / 1000) * 1000;
}

export function stateOf(
  operation: Operation,
  instance: OverlayInstance,
  account: Entry,
  policy: Policy,
): AccountState {
  return accountState(readerOf(operation, account), policy, {
    now: wholeSeconds(operation),
    locksAhead: !isRevised(operation),
    recordsLogins: instance.database.isOn('lastbind'),
  });
}
