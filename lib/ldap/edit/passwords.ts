// slapd stores a `userPassword` value as it gets it. Only Password Modify hashes one.
import type { Change, ChangeAttribute } from '../ldif/change';
import { toBase64, type Value } from '../value';

/**
 * Stands in where a class demands a password. No bind matches an unknown scheme. A policy refuses what is short, and
 * may refuse a known hash. It is random because `ppolicy_hash_cleartext` makes a real password of it.
 */
const NO_PASSWORD = `{UNSET}${toBase64(crypto.getRandomValues(new Uint8Array(24)))}`;

export function isPasswordAttribute(name: string): boolean {
  return /^(userPassword|2\.5\.4\.35)(;|$)/i.test(name);
}

export function isClearText(value: Value): boolean {
  return (
    typeof value === 'string' &&
    value !== '' &&
    !/^\{(?:[A-Z][A-Z0-9_.-]+|s?sha\d*|s?md5|crypt)\}./.test(value)
  );
}

function storedBy(change: Change): readonly ChangeAttribute[] {
  if (change.kind === 'add') return change.attributes;
  return change.kind === 'modify'
    ? change.modifications.filter(({ operation }) => operation !== 'delete')
    : [];
}

/** The password that a change would store in clear, if any. */
export function clearPasswordIn(change: Change): string | undefined {
  return storedBy(change)
    .flatMap(({ attribute, values }) => (isPasswordAttribute(attribute) ? values : []))
    .filter((value) => typeof value === 'string')
    .find(isClearText);
}

/** Undefined if the entry's password stays valid. Its `password` is undefined if the new one is a hash, or none. */
export function passwordAfter(change: Change): { password: string | undefined } | undefined {
  const isReplaced =
    change.kind === 'modify' &&
    change.modifications.some(
      ({ attribute, operation }) => isPasswordAttribute(attribute) && operation !== 'add',
    );
  return isReplaced ? { password: clearPasswordIn(change) } : undefined;
}

/** Fills the password of a new entry whose class demands one, if none was typed. */
export function withPasswordStandIn(draft: readonly ChangeAttribute[]): ChangeAttribute[] {
  return draft.map((each) =>
    isPasswordAttribute(each.attribute) && each.values.every((value) => value === '')
      ? { ...each, values: [NO_PASSWORD] }
      : each,
  );
}

/** The change with a stand-in for each typed password, which is then to be set with Password Modify. */
export function withoutClearPassword(change: Change): Change {
  const conceal = <T extends ChangeAttribute>(each: T): T =>
    isPasswordAttribute(each.attribute) && each.values.some(isClearText)
      ? { ...each, values: [NO_PASSWORD] }
      : each;
  if (change.kind === 'add') return { ...change, attributes: change.attributes.map(conceal) };
  return change.kind === 'modify' ? { ...change, modifications: change.modifications.map(conceal) } : change;
}
