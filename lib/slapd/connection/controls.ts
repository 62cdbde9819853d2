import { Ber, BerReader, BerWriter } from 'ldapts';
import type { Filter } from '@/lib/ldap/filter/filter';
import { PAGED_RESULTS, PROXIED_AUTHORIZATION } from '@/lib/ldap/oids';
import { toBytes } from '@/lib/ldap/value';
import { encodeSequence, FIELD, NESTED_FIELD, writeFilter, writeValue } from './requests';
import type { Control, LdapResult } from './types';

// A control that guards a write is critical: otherwise a server that lacks it would write anyway.

/** The write happens only if the entry matches; otherwise `assertionFailed`. */
export function assertion(filter: Filter | string): Control {
  const writer = new BerWriter();
  writeFilter(writer, filter);
  return { oid: '1.3.6.1.1.12', critical: true, value: writer.buffer };
}

/** The write is tried and undone; `noOperation` means that it would have worked. It can damage mdb: see `tryWrite`. */
export const NO_OP: Control = { oid: '1.3.6.1.4.1.4203.666.5.2', critical: true };

/** Acts as this DN, or as anonymous if it is empty. */
export function proxiedAuthorization(dn: string): Control {
  return { oid: PROXIED_AUTHORIZATION, critical: true, value: toBytes(dn && `dn:${dn}`) };
}

/** valsort leaves values in their stored order, and with their weights. */
export const RAW_VALUES: Control = {
  oid: '1.3.6.1.4.1.4203.666.5.14',
  value: encodeSequence((writer) => writer.writeBoolean(true)),
};

/** Treats referral entries as ordinary ones, and turns dynlist and nestgroup off. */
export const MANAGE_DSA_IT: Control = { oid: '2.16.840.1.113730.3.4.2' };

/** Asks the password policy for its reason; see `passwordPolicyError`. */
export const PASSWORD_POLICY: Control = { oid: '1.3.6.1.4.1.42.2.27.8.5.1' };

export function pagedResults(size: number, cookie: Uint8Array = new Uint8Array()): Control {
  const value = encodeSequence((writer) => {
    writer.writeInt(size);
    writeValue(writer, cookie);
  });
  return { oid: PAGED_RESULTS, value };
}

function openControl(result: LdapResult, oid: string): BerReader | undefined {
  const value = result.controls.find((control) => control.oid === oid)?.value;
  const reader = value && new BerReader(Buffer.from(value));
  reader?.readSequence();
  return reader;
}

/** Undefined after the last page. */
export function nextPageCookie(result: LdapResult): Uint8Array | undefined {
  const reader = openControl(result, PAGED_RESULTS);
  reader?.readInt();
  const cookie = reader?.readString(Ber.OctetString, true);
  return cookie?.length ? cookie : undefined;
}

const ACCOUNT_LOCKED = 'The account is locked.';
export const MUST_CHANGE = 'The password was reset and must be changed first.';
const POLICY_ERRORS = [
  'The password has expired.',
  ACCOUNT_LOCKED,
  MUST_CHANGE,
  'The policy does not let this user change the password.',
  'The policy demands the old password too.',
  'The password fails the policy’s quality check.',
  'The password is too short.',
  'The password was changed too recently.',
  'The password was used before.',
  'The password is too long.',
];

export function passwordPolicyError(result: LdapResult): string | undefined {
  const reader = openControl(result, PASSWORD_POLICY.oid);
  if (reader?.peek() === NESTED_FIELD) reader.readString(NESTED_FIELD, true);
  const error = reader?.peek() === FIELD + 1 ? reader.readTag(FIELD + 1) : null;
  return error === null ? undefined : POLICY_ERRORS[error];
}

/** slapd says so only with `ppolicy_use_lockout`. */
export function saysLocked(result: LdapResult): boolean {
  return passwordPolicyError(result) === ACCOUNT_LOCKED;
}

/** Undefined unless the bind used up a grace login of an expired password. */
export function graceLoginsLeft(result: LdapResult): number | undefined {
  const reader = openControl(result, PASSWORD_POLICY.oid);
  if (reader?.peek() !== NESTED_FIELD) return undefined;
  reader.readSequence();
  return reader.peek() === FIELD + 1 ? (reader.readTag(FIELD + 1) ?? undefined) : undefined;
}
