// Finds an LDAP result code in a line, as the tools and the common client libraries print it.
import { RESULT, describeResultCode } from '@/lib/simulator/operations/result-codes';
import { folded } from '../wording';

/** Codes below zero come from the client's library, never from a server. */
export const CLIENT_RESULT = {
  serverDown: -1,
  localError: -2,
  timeout: -5,
  authUnknown: -6,
  filterError: -7,
  connectError: -11,
} as const;

/** The names that libldap prints, where they are not those of the standard. */
const PRINTED_NAMES = new Map<number, string>([
  [RESULT.authMethodNotSupported, 'Authentication method not supported'],
  [RESULT.strongerAuthRequired, 'Strong(er) authentication required'],
  [RESULT.adminLimitExceeded, 'Administrative limit exceeded'],
  [RESULT.unavailableCriticalExtension, 'Critical extension is unavailable'],
  [RESULT.attributeOrValueExists, 'Type or value exists'],
  [RESULT.invalidAttributeSyntax, 'Invalid syntax'],
  [RESULT.insufficientAccessRights, 'Insufficient access'],
  [RESULT.busy, 'Server is busy'],
  [RESULT.unavailable, 'Server is unavailable'],
  [RESULT.unwillingToPerform, 'Server is unwilling to perform'],
  [RESULT.notAllowedOnNonLeaf, 'Operation not allowed on non-leaf'],
  [RESULT.notAllowedOnRDN, 'Operation not allowed on RDN'],
  [RESULT.entryAlreadyExists, 'Already exists'],
  [RESULT.objectClassModsProhibited, 'Cannot modify object class'],
  [RESULT.affectsMultipleDSAs, 'Operation affects multiple DSAs'],
  [RESULT.other, 'Other (e.g., implementation specific) error'],
  [RESULT.authorizationDenied, 'Proxied Authorization Denied'],
  [CLIENT_RESULT.serverDown, "Can't contact LDAP server"],
  [CLIENT_RESULT.localError, 'Local error'],
  [CLIENT_RESULT.timeout, 'Timed out'],
  [CLIENT_RESULT.authUnknown, 'Unknown authentication method'],
  [CLIENT_RESULT.filterError, 'Bad search filter'],
  [CLIENT_RESULT.connectError, 'Connect error'],
]);

const NO_FAULTS: readonly number[] = [
  RESULT.success,
  RESULT.compareFalse,
  RESULT.compareTrue,
  RESULT.saslBindInProgress,
  RESULT.noOperation,
];

export function isFault(code: number): boolean {
  return !NO_FAULTS.includes(code);
}

const FAULTS = [...Object.values(RESULT), ...Object.values(CLIENT_RESULT)].filter(isFault) as number[];

export function printedName(code: number): string {
  return PRINTED_NAMES.get(code) ?? (FAULTS.includes(code) ? describeResultCode(code) : 'Result');
}

const NAMES = FAULTS.map((code) => ({ code, name: folded(printedName(code)) }));
/** Words that any program may print. */
const EVERYDAY_NAMES =
  /^(?:referral|timed out|already exists|local error|connect error|invalid syntax|protocol error)$/;
/** ldapjs and ldapts name their errors after the standard. */
const CLASS_NAMES = new Map(Object.entries(RESULT).map(([name, code]) => [folded(name), code]));

const NUMBERED =
  /(?:ldap: error code|ldap result code|ldap error(?: code)?:?|result ?code ?[=:]|(?:^|\s)result:|'result':|result -|^err(?:or)?[= ]) ?(-?\d{1,5})\b/;

export function resultIn(text: string): number | undefined {
  const lower = folded(text);
  const numbered = Number(NUMBERED.exec(lower)?.[1]);
  if (FAULTS.includes(numbered)) return numbered;
  const named = NAMES.filter(({ name }) => lower.includes(name));
  const isAboutLdap = /(?<![/\w])ldap|'desc'/.test(lower);
  const found =
    named.find(({ code, name }) => lower.includes(`${name} (${code})`)) ??
    named.find(
      ({ name }) =>
        lower === name ||
        (isAboutLdap && (!EVERYDAY_NAMES.test(name) || /ldap_\w{1,30}\(\)|'desc'/.test(lower))),
    );
  const className = /\b([a-z]{12,40})error\b/.exec(lower)?.[1];
  return found?.code ?? CLASS_NAMES.get(className ?? '');
}
