// Accounts that come under another password policy, and what that demands of them.
import { durationInWords } from '@/lib/base/duration';
import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import { isOn } from '@/lib/config/model/settings';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { requesterOf } from '@/lib/simulator/access/request';
import { Operation, orUndetermined } from '@/lib/simulator/operations/operation';
import { governingPolicy } from '@/lib/simulator/overlays/password-policy/login-state';
import type { Policy } from '@/lib/simulator/overlays/password-policy/policy';
import { type BeforeAndAfter, type Comparison, SIDES, onBothSides } from '../comparison';
import { type OverlayChanges, quoteChanged } from '../overlay-changes';
import type { ImpactFinding, SideName } from '../types';
import { findingFrom } from './finding';
import type { GroupNamer } from './group-namer';
import { valuesOf } from './overlay-probes';

/** What a policy demands, by the attribute that says so. */
function demandsOf(policy: Policy | undefined): Record<string, number | boolean> {
  if (!policy?.entry) return {};
  const demands = {
    pwdMaxAge: policy.maxAge,
    pwdMinAge: policy.minAge,
    pwdMaxIdle: policy.maxIdle,
    pwdMinLength: policy.minLength,
    pwdMaxLength: policy.checkQuality > 0 ? policy.maxLength : 0,
    pwdCheckQuality: policy.checkQuality,
    pwdInHistory: policy.inHistory,
    pwdGraceAuthNLimit: policy.graceLogins,
    pwdLockout: policy.locksOut,
    pwdMaxFailure: policy.locksOut ? policy.maxFailure : 0,
    pwdLockoutDuration: policy.locksOut ? policy.lockoutDuration : 0,
    pwdMustChange: policy.mustChange,
    pwdSafeModify: policy.safeModify,
  };
  return {
    ...Object.fromEntries(Object.entries(demands).filter(([, value]) => value)),
    ...(!policy.allowsUserChange && { pwdAllowUserChange: false }),
  };
}

function describeMove(policies: BeforeAndAfter<Policy | undefined>): string {
  const { before, after } = onBothSides((side) => demandsOf(policies[side]));
  const differences = Object.keys({ ...before, ...after }).flatMap((name) => {
    const [old, value] = [before[name], after[name]];
    if (old === value) return [];
    const shown = (each: number | boolean): string =>
      /(Age|Idle|Duration)$/.test(name) ? durationInWords(Number(each)) : String(each).toUpperCase();
    if (value === undefined)
      return name === 'pwdLockoutDuration' && after.pwdLockout
        ? 'locks that only an administrator ends'
        : `no ${name}`;
    return `${name} ${shown(value)}${old === undefined ? '' : ` instead of ${shown(old)}`}`;
  });
  const entry = policies.after?.entry;
  if (!entry) return 'no password policy, so no lock, expiry or check of passwords';
  return `the password policy ${entry.dn}${differences.length > 0 ? `, with ${listed(differences)}` : ', which demands the same'}`;
}

function hashingFindings(
  comparison: Comparison,
  changes: OverlayChanges,
  account: string | undefined,
): ImpactFinding[] {
  const hashes = onBothSides((side) =>
    changes.databases[side].section.overlays.some((overlay) => isOn(overlay, 'ppolicy_hash_cleartext')),
  );
  if (hashes.before === hashes.after || account === undefined) return [];
  const ldif = `dn: ${account}\nchangetype: modify\nreplace: userPassword\nuserPassword: not-the-real-value\n`;
  return [
    findingFrom(
      comparison,
      { kind: 'change', as: changes.databases.after.rootDn, ldif },
      {
        kind: 'operation',
        direction: 'change',
        risk: hashes.after ? 'low' : 'high',
        sentence: `A password that a client writes in clear is ${hashes.after ? 'now hashed' : 'now stored in clear'}.`,
        identities: [],
        attributes: ['userPassword'],
        lines: quoteChanged(
          comparison,
          changes.lines.filter(({ setting }) => setting?.entry.name === 'ppolicy_hash_cleartext'),
        ),
      },
    ),
  ];
}

export function policyFindings(
  comparison: Comparison,
  wording: GroupNamer,
  changes: OverlayChanges,
): ImpactFinding[] {
  const lines = changes.lines.filter(({ overlay }) => overlay === 'ppolicy');
  if (lines.length === 0) return [];
  const { population, populations } = comparison;
  const policyAt = (side: SideName, identity: number): { policy?: Policy } | undefined => {
    const operation = new Operation(populations[side].server, requesterOf(ROOT_DN), undefined);
    return orUndetermined(() => ({
      policy: governingPolicy(operation, populations[side].entryAt(identity - 1)),
    }));
  };
  const accounts = population.all.filter((identity) => {
    const entry = population.entries[identity - 1];
    return (
      entry &&
      valuesOf(entry, 'userPassword').length > 0 &&
      population.server.databaseOf(entry.normalDn) === changes.databases.after
    );
  });
  const moves = new Map<string, { policies: BeforeAndAfter<Policy | undefined>; identities: number[] }>();
  for (const identity of accounts) {
    const { before, after } = onBothSides((side) => policyAt(side, identity));
    const policies = { before: before?.policy, after: after?.policy };
    const names = SIDES.map((side) => policies[side]?.entry?.normalDn);
    if (before && after && names[0] !== names[1])
      valueAt(moves, names.join('\n'), () => ({ policies, identities: [] })).identities.push(identity);
  }
  const findings = [...moves.values()].map(({ policies, identities }) => {
    const who = wording.who(identities, ['account', 'accounts']);
    const names = wording.list(identities);
    const as = names.identities[0] ?? '';
    return findingFrom(
      comparison,
      { kind: 'password', as, newPassword: 'short' },
      {
        kind: 'bind',
        direction: 'change',
        risk: policies.after?.entry ? 'medium' : 'high',
        sentence: `${who.text} now ${who.isPlural ? 'have' : 'has'} ${describeMove(policies)}.`,
        ...names,
        lines: quoteChanged(
          comparison,
          lines.filter(({ setting }) => !setting || setting.entry.name === 'ppolicy_default'),
        ),
      },
    );
  });
  const [first] = accounts;
  return [
    ...findings,
    ...hashingFindings(comparison, changes, first === undefined ? undefined : population.nameOf(first)),
  ];
}
