// What to do about an operation that a server refused.
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { passwordPolicyError } from './controls';
import { describeResult } from './errors';
import type { LdapResult } from './types';

export const PROTECTION_ADVICE =
  'The server demands a protected connection. Tick “Use StartTLS” in its connection settings (`-Z` on the command line), or use `ldaps://`.';

export const NEW_PASSWORD_ADVICE = 'Set a new one first, such as with `ldappasswd`.';

const RENAME_ADVICE = 'A value that names the entry cannot be changed or removed: rename the entry instead.';

const NO_UPDATE_REFERRAL = /^shadow context/;

/** slapd gives these causes no code of their own. */
const ADVICE_BY_TEXT: readonly (readonly [RegExp, string])[] = [
  [
    NO_UPDATE_REFERRAL,
    'This server is a consumer. Make the change on the provider that its `syncrepl` names.',
  ],
  [
    /^operation restricted/,
    'The database is read-only: look for `readonly` or `restrict` in its configuration.',
  ],
  [/restricted to bind/, `The password of the bind was reset. ${NEW_PASSWORD_ADVICE}`],
  [/^unwilling to verify old password/, 'The old password is wrong, or your bind may not check it.'],
  [/^(modifications require )?authentication/, 'Bind with a DN and a password.'],
  [/naming attribute .* is not present/, RENAME_ADVICE],
  [/^no global superior knowledge/, 'No database of this server holds that DN. Check its suffix.'],
];

const ADVICE_BY_CODE: Readonly<Record<number, string>> = {
  [RESULT.confidentialityRequired]: PROTECTION_ADVICE,
  [RESULT.strongerAuthRequired]: PROTECTION_ADVICE,
  [RESULT.insufficientAccessRights]:
    'The server’s access rules must grant this to your bind, or use another bind.',
  [RESULT.authorizationDenied]:
    'Acting as another takes the rootdn, or `authz-policy to` and an `authzTo` value.',
  [RESULT.invalidDNSyntax]: 'Give a full DN, such as `ou=people,dc=example,dc=com`.',
  [RESULT.noSuchObject]: 'Check the DN: the entry or its parent does not exist, or is hidden from your bind.',
  [RESULT.notAllowedOnRDN]: RENAME_ADVICE,
  [RESULT.entryAlreadyExists]: 'Choose another name, or edit the entry that has this one.',
  [RESULT.notAllowedOnNonLeaf]:
    'Delete or move the entries below it first. Some may be hidden from your bind.',
  [RESULT.objectClassViolation]:
    'Make its attributes and its object classes agree. Schema lists what each class takes.',
  [RESULT.objectClassModsProhibited]:
    'An entry keeps its structural class. Copy it with the new class, and delete the old one.',
  [RESULT.undefinedAttributeType]: 'Check the spelling, or load the schema that defines it.',
  [RESULT.invalidAttributeSyntax]: 'Correct that value. Values count from 0, and Schema names the syntax.',
  [RESULT.affectsMultipleDSAs]:
    'An entry cannot move to another database. Export it, import it there, and delete it here.',
};

/** The servers that a referral names, without the DN. */
export function referredServers({ referrals }: LdapResult): string[] {
  return [...new Set(referrals.map((url) => /^\w+:\/\/[^/?]*/.exec(url)?.[0] ?? url))];
}

export function isRefusedByConsumer({ code, diagnostic }: LdapResult): boolean {
  return code === RESULT.referral || NO_UPDATE_REFERRAL.test(diagnostic);
}

function adviceOn(result: LdapResult, operation: 'read' | 'write'): string | undefined {
  const servers = referredServers(result).join(' or ');
  if (servers && operation === 'read') return `That part of the directory is held by ${servers}. Look there.`;
  if (servers) return `This server is a consumer, or does not hold the entry. Make the change on ${servers}.`;
  const policy = passwordPolicyError(result);
  if (policy) return `Password policy: ${policy}`;
  return ADVICE_BY_TEXT.find(([text]) => text.test(result.diagnostic))?.[1] ?? ADVICE_BY_CODE[result.code];
}

/** The server's words, and the next step where one is known. */
export function explainRefusal(result: LdapResult, operation: 'read' | 'write'): string {
  return `${describeResult({ ...result, referrals: [] })}. ${adviceOn(result, operation) ?? ''}`.trim();
}
