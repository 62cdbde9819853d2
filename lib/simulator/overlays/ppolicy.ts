// The ppolicy overlay. The rules of a policy are in the folder password-policy.
import { isOn } from '@/lib/config/model/settings';
import { type Entry, findAttribute, withAttribute } from '@/lib/ldap/entry';
import { formatTime } from '@/lib/ldap/matching/time';
import type { Value } from '@/lib/ldap/value';
import type { Operation } from '../operations/operation';
import { isSaslIdentity } from '../operations/restrictions';
import { RESULT } from '../operations/result-codes';
import type { AttributeChange } from '../operations/write/modifications';
import { isTrustedReplicator } from '../operations/write/preconditions';
import { hasKnownScheme, hashPassword } from '../passwords/schemes';
import type { ModifyRequest, OverlayHooks, OverlayInstance } from './hooks';
import { changeOf, entryIn, ownChange } from './own-requests';
import { governingPolicy } from './password-policy/login-state';
import { governLogin } from './password-policy/logins';
import { PasswordChecks } from './password-policy/password-checks';
import { clearing, deletes, passwordRecords } from './password-policy/password-records';
import { type Policy, isRevised, policyAttribute, policyOf, readerOf } from './password-policy/policy';

/** A client whose password was reset can do nothing but change it, in every database that has the overlay. */
function requireNoReset(operation: Operation, instance: OverlayInstance): void {
  const { server, context } = operation;
  const { realDn, connection } = context.client;
  const account = server.dataset.get(realDn);
  if (!account || readerOf(operation, account)('pwdReset')[0] !== 'TRUE') return;
  const isSimple = connection.bind
    ? connection.bind === 'simple'
    : !connection.sasl_ssf && !isSaslIdentity(realDn);
  const policy =
    isSimple && realDn !== server.databaseOf(realDn)?.rootDn && governingPolicy(operation, account);
  if (!policy || !policy.mustChange) return;
  const reason = `The password of ${account.dn} was reset (pwdReset), so after a simple bind it can only be changed. ${policy.label} applies.`;
  instance.refuse(operation, RESULT.insufficientAccessRights, reason, policy.span);
}

function isAdministrator(operation: Operation, { database }: OverlayInstance, entry: Entry): boolean {
  if (!isRevised(operation)) return operation.isRootOf(database);
  return operation.untraced().hasAccess({ database, entry, attribute: 'userPassword', level: 'manage' });
}

function hashedIfAsked(operation: Operation, instance: OverlayInstance, password: Value): Value {
  const { config } = operation.server;
  if (!isOn(instance.overlay, 'ppolicy_hash_cleartext') || hasKnownScheme(config, password)) return password;
  const [hash] = operation.requireKnown(hashPassword(config, password));
  return (
    hash ?? instance.refuse(operation, RESULT.other, 'The scheme of password-hash cannot hash a password.')
  );
}

function explainAccepted(
  operation: Operation,
  instance: OverlayInstance,
  policy: Policy,
  isExempt: boolean,
): void {
  const verdict = isExempt ? ' does not check what a password administrator sets' : ' accepts this';
  instance.explain(
    operation,
    policy.entry ? 'passed' : 'info',
    `${policy.label}${policy.entry ? verdict : ''}.`,
    policy.span,
  );
}

function governNewEntry(operation: Operation, instance: OverlayInstance, entry: Entry): Entry {
  const attribute = operation.server.schema.builtIn('userPassword');
  const passwords = findAttribute(entry, attribute)?.values ?? [];
  const [password] = passwords;
  if (password === undefined) return entry;
  const policy = policyOf(operation, instance, entry);
  const checks = new PasswordChecks(operation, instance, entry, policy);
  checks.requireOneValue(passwords.length);
  const isExempt = isAdministrator(operation, instance, entry);
  if (!isExempt) checks.requireQuality(password);
  explainAccepted(operation, instance, policy, isExempt);
  const hashed = withAttribute(entry, attribute, [hashedIfAsked(operation, instance, password)]);
  const changedTime = policyAttribute(operation, 'pwdChangedTime');
  if ((!policy.maxAge && !policy.minAge) || findAttribute(entry, changedTime)) return hashed;
  return withAttribute(hashed, changedTime, [formatTime(operation.context.now)]);
}

const isPassword = ({ description }: AttributeChange): boolean => description.name === 'userPassword';
const setsValue = ({ operation, values }: AttributeChange): boolean =>
  operation !== 'delete' && values.length > 0;

/** Checks a change by somebody who is no administrator. A correct old password is replaced with its stored form. */
function checkOrdinaryChange(
  checks: PasswordChecks,
  { safeModify }: Policy,
  { changes: given, passwords }: ModifyRequest,
  addition: AttributeChange,
): readonly AttributeChange[] {
  const proof =
    safeModify && passwords?.old !== undefined
      ? [ownChange('delete', addition.description, [passwords.old])]
      : [];
  const changes = [...proof, ...given];
  const removal = changes.find(
    (each) => isPassword(each) && each.operation === 'delete' && each.values.length > 0,
  );
  if (safeModify && (!removal || changes.indexOf(removal) > changes.indexOf(addition)))
    checks.refuse(
      RESULT.insufficientAccessRights,
      'The old userPassword must be given with the new one (pwdSafeModify).',
    );
  checks.requireAge();
  const [current] = checks.stored();
  if (removal && current !== undefined) checks.requireCurrent(removal.values[0] ?? '');
  const password = passwords?.new ?? addition.values[0] ?? '';
  checks.requireQuality(password);
  checks.requireUnused(password);
  if (!removal || current === undefined) return changes;
  const stored = { ...changeOf('delete', removal.description, [current]), isInternal: removal.isInternal };
  return changes.map((each) => (each === removal ? stored : each));
}

function governChanges(
  operation: Operation,
  instance: OverlayInstance,
  account: Entry,
  request: ModifyRequest,
): readonly AttributeChange[] {
  const isOwnBusiness = (each: AttributeChange): boolean =>
    isPassword(each) || !!each.isInternal || each.description.type.operational;
  const unlocking = (): readonly AttributeChange[] =>
    isRevised(operation) && deletes(request.changes, 'pwdAccountLockedTime')
      ? [...request.changes, ...clearing(operation, { account, changes: request.changes }, 'pwdFailureTime')]
      : request.changes;
  if (!request.changes.some(isPassword)) {
    if (!request.changes.every(isOwnBusiness)) requireNoReset(operation, instance);
    return unlocking();
  }
  const policy = policyOf(operation, instance, account);
  const checks = new PasswordChecks(operation, instance, account, policy);
  const additions = request.changes.filter((each) => isPassword(each) && setsValue(each));
  checks.requireOneValue(additions.flatMap(({ values }) => values).length);
  if (!request.changes.every(isOwnBusiness)) requireNoReset(operation, instance);

  const [addition] = additions;
  const isByAdministrator = isAdministrator(operation, instance, account);
  let { changes } = request;
  if (!isByAdministrator && (policy.entry || !isRevised(operation))) {
    if (!policy.allowsUserChange && account.normalDn === operation.requester.dn)
      checks.refuse(
        RESULT.insufficientAccessRights,
        'Users may not change their own userPassword (pwdAllowUserChange).',
      );
    if (!addition) return unlocking();
    changes = checkOrdinaryChange(checks, policy, request, addition);
  }
  explainAccepted(operation, instance, policy, isByAdministrator);
  const [current] = checks.stored();
  const records = passwordRecords(operation, {
    account,
    policy,
    changes,
    current,
    setsPassword: !!addition,
    isByAdministrator,
  });
  const hashed = (change: AttributeChange): AttributeChange =>
    change === addition && !request.passwords
      ? changeOf(
          change.operation,
          change.description,
          change.values.map((value) => hashedIfAsked(operation, instance, value)),
        )
      : change;
  return [...changes.map(hashed), ...records];
}

export function ppolicy(instance: OverlayInstance): OverlayHooks {
  const { overlay, database } = instance;
  const unlessReset = <Request, Outcome>(
    operation: Operation,
    request: Request,
    next: (request: Request) => Outcome,
  ): Outcome => {
    requireNoReset(operation, instance);
    return next(request);
  };
  return {
    search: unlessReset,
    compare: unlessReset,
    delete: unlessReset,
    bind(operation, request, next) {
      const isAccount = request.dn !== database.rootDn && database.keepsEntries;
      const account = isAccount ? operation.lookUp(request.dn) : undefined;
      return account ? governLogin(operation, instance, account, () => next(request)) : next(request);
    },
    add(operation, request, next) {
      requireNoReset(operation, instance);
      if (isTrustedReplicator(operation, database)) return next(request);
      next({ ...request, entry: governNewEntry(operation, instance, request.entry) });
    },
    modify(operation, request, next) {
      const account = entryIn(operation, database, request.dn.normal);
      if (!account || isOn(overlay, 'ppolicy_disable_write')) return next(request);
      const { changes } = request;
      if (!isTrustedReplicator(operation, database))
        return next({ ...request, changes: governChanges(operation, instance, account, request) });
      const stale = ['pwdGraceUseTime', 'pwdAccountLockedTime', 'pwdFailureTime', 'pwdLastSuccess'];
      const cleared = changes.some(isPassword) ? clearing(operation, { account, changes }, ...stale) : [];
      next({ ...request, changes: [...changes, ...cleared] });
    },
  };
}
