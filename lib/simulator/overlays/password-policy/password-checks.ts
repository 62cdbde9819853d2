// What ppolicy demands of a new password, and of whoever sets it.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { hasSetting } from '@/lib/config/model/settings';
import { type Entry, findAttribute } from '@/lib/ldap/entry';
import { timeToMillis } from '@/lib/ldap/matching/time';
import type { Culprit } from '@/lib/ldap/schema-violation';
import { isStandIn } from '@/lib/ldap/secret-values';
import { type Value, fromByteString, toByteString } from '@/lib/ldap/value';
import type { Operation } from '../../operations/operation';
import { RESULT } from '../../operations/result-codes';
import { matchesAny, whyPasswordIsUnknown } from '../../operations/stored-passwords';
import { hasKnownScheme } from '../../passwords/schemes';
import type { OverlayInstance } from '../hooks';
import { type Policy, policyAttribute, readerOf, wholeSeconds } from './policy';

export interface OldPassword {
  /** The value of `pwdHistory`. */
  readonly record: Value;
  readonly stored: Value;
  readonly time: number;
}

/** The records that slapd can read, oldest first. */
export function historyOf(operation: Operation, account: Entry): OldPassword[] {
  const records = findAttribute(account, policyAttribute(operation, 'pwdHistory'))?.values ?? [];
  return records
    .flatMap((record) => {
      if (isStandIn(record)) return { record, stored: record, time: 0 };
      const [, when = '', length, stored = ''] =
        /^([^#]*)#[^#]*#([^#]*)#(.*)$/s.exec(toByteString(record)) ?? [];
      const time = timeToMillis(when);
      return time === undefined || stored.length !== Number(length)
        ? []
        : { record, stored: fromByteString(stored), time };
    })
    .sort((a, b) => a.time - b.time);
}

/** The checks of one account's policy. Each ends the operation if it fails. */
export class PasswordChecks {
  constructor(
    private readonly operation: Operation,
    private readonly instance: OverlayInstance,
    private readonly account: Entry,
    private readonly policy: Policy,
  ) {}

  refuse(result: number, reason: string, culprit?: Culprit): never {
    const { operation, instance, policy } = this;
    return instance.refuse(
      operation,
      result,
      policy.entry ? `${reason} ${policy.label} applies.` : reason,
      policy.span,
      culprit,
    );
  }

  requireOneValue(count: number): void {
    if (count > 1)
      this.refuse(RESULT.constraintViolation, 'With ppolicy, userPassword takes only one value.');
  }

  requireAge(): void {
    const { operation, account, policy } = this;
    const read = readerOf(operation, account);
    const changedAt = timeToMillis(read('pwdChangedTime')[0] ?? '');
    if (policy.minAge <= 0 || changedAt === undefined || read('pwdReset')[0] === 'TRUE') return;
    if (wholeSeconds(operation) - changedAt < policy.minAge * 1000)
      this.refuse(
        RESULT.constraintViolation,
        `The password is too young to change: pwdMinAge is ${policy.minAge} seconds.`,
      );
  }

  requireCurrent(password: Value): void {
    if (!this.isAmong(this.stored(), password))
      this.refuse(RESULT.unwillingToPerform, 'The old value of userPassword that is given is wrong.');
  }

  requireQuality(password: Value): void {
    const { operation, instance, policy } = this;
    const { config } = operation.server;
    if (policy.checkQuality <= 0) return;
    const refuse = (reason: string): never =>
      this.refuse(RESULT.constraintViolation, `The new userPassword ${reason}.`, {
        attribute: 'userPassword',
      });
    const bytes = toByteString(password);
    if (isStandIn(password))
      instance.giveUp(
        operation,
        `${policy.label} checks the new password, which is hidden here.`,
        policy.span,
      );
    if (bytes.length < Math.max(policy.minLength, 1))
      refuse(`is too short: pwdMinLength is ${policy.minLength}`);
    if (policy.maxLength && bytes.length > policy.maxLength)
      refuse(`is too long: pwdMaxLength is ${policy.maxLength}`);
    if (hasKnownScheme(config, password) && !/^\{cleartext\}/i.test(bytes)) {
      if (policy.checkQuality === 2)
        refuse('is already hashed, so it cannot be checked as pwdCheckQuality 2 demands');
      return;
    }
    if (!policy.usesCheckModule) return;
    if (
      hasBehaviour(config.release, 'configuredCheckModule') &&
      !hasSetting(instance.overlay, 'ppolicy_check_module')
    )
      refuse('must pass a check module (pwdUseCheckModule), and no ppolicy_check_module is set');
    instance.giveUp(
      operation,
      `${policy.label} has a check module, whose verdict is not known.`,
      policy.span,
    );
  }

  requireUnused(password: Value): void {
    const { operation, account, policy } = this;
    if (policy.inHistory <= 0) return;
    operation.requireKnown(whyPasswordIsUnknown(operation.server, account));
    if (this.stored().length === 0) return;
    if (this.isAmong(this.stored(), password))
      this.refuse(
        RESULT.constraintViolation,
        'The new userPassword is the current one, which pwdInHistory forbids.',
      );
    const recent = historyOf(operation, account).slice(-policy.inHistory);
    if (
      this.isAmong(
        recent.map(({ stored }) => stored),
        password,
      )
    )
      this.refuse(
        RESULT.constraintViolation,
        `The new userPassword was used before: pwdInHistory is ${policy.inHistory}.`,
      );
  }

  stored(): readonly Value[] {
    return findAttribute(this.account, this.operation.server.schema.builtIn('userPassword'))?.values ?? [];
  }

  private isAmong(stored: readonly Value[], password: Value): boolean {
    return this.operation.requireKnown(matchesAny(this.operation.server.config, stored, password));
  }
}
