import { memoize } from '@/lib/base/memo';
import { readLdif, type LdifLine } from './ldif/read';
import { SYNTAX_OIDS } from './matching/syntaxes';
import { findDefiners } from './schema/builtin';
import type { AttributeType, Schema } from './schema/schema';
import type { Value } from './value';

/** Attributes of common schemas that hold a password, a hash or a key, and whose name does not end by saying so. */
const SECRET_NAMES = new Set(
  `2.5.4.35 pwdHistory passwordHistory sambaPasswordHistory krb5Key krbPrincipalKey krbExtraData krbMKey krbPwdHistory
  userPKCS12 unicodePwd dBCSPwd ntPwdHistory lmPwdHistory supplementalCredentials ipaNTHash ipatokenOTPkey oathEncKey
  oathTokenPIN olcRootPW olcDbCryptKey olcTLSCertificateKey olcSyncrepl olcDbACLBind olcDbIDAssertBind ms-Mcs-AdmPwd`
    .toLowerCase()
    .split(/\s+/),
);
const SECRET_ENDING =
  /(?:password|passwd|passphrase|passwordhash|secret|secretkey|privatekey|apikey|credentials)$/;
/** The access log repeats changed values as `userPassword:= value`. */
const LOGGED_VALUES = new Set(['reqmod', 'reqold']);
/** It also repeats the values in filters, comparisons and extended requests. */
const LOGGED_REQUESTS = new Set(['reqfilter', 'reqassertion', 'reqdata']);
const SCHEME =
  /^\{(?:S?SHA(?:256|384|512)?|S?MD5|CRYPT|ARGON2|PBKDF2(?:-SHA\d+)?|SASL|UNIX|K5KEY|APR1|BSDMD5|NS-MTA-MD5|CLEARTEXT)\}/i;
const STAND_IN = /^\{[\w-]+\}hidden-\d+$/;
const CHANGE_WORDS = /^(?:-|changetype|add|replace|delete|increment|newrdn|deleteoldrdn|newsuperior)$/i;
const COMMENT = /^#(?! result: \d+ | with manageDSAit control *\r?$| bound as <\S*> *\r?$).*(?:\r?\n .*)*/gm;

export function isSecretName(name: string): boolean {
  const type = name.toLowerCase().replace(/;.*/s, '');
  return SECRET_NAMES.has(type) || SECRET_ENDING.test(type);
}

export function isSecretType(type: AttributeType | undefined): boolean {
  return type !== undefined && (type.names.some(isSecretName) || isSecretType(type.superior));
}

export type SecretTest = (attribute: string) => boolean;

/**
 * For what viewers get: it takes every attribute for a secret that is not known to be harmless. Those that
 * OpenLDAP ships are known by name. Any other must be in the schema, and not hold raw bytes, as keys do.
 */
export function secretUnlessHarmless(schema: Schema): SecretTest {
  return memoize((attribute) => {
    const name = attribute.replace(/;.*/s, '');
    const type = schema.attributeType(name);
    if (isSecretName(name) || isSecretType(type) || /^olc/i.test(type?.name ?? name)) return true;
    if (Object.values(findDefiners(type?.name ?? name)).flat().length > 0) return false;
    return !type || type.unknown || type.syntax.oid === SYNTAX_OIDS.octetString;
  });
}

export function isLoggedSecret(name: string, value: Value, isSecret: SecretTest = isSecretName): boolean {
  const type = name.toLowerCase();
  if (LOGGED_VALUES.has(type)) return typeof value !== 'string' || isSecret(value.replace(/:.*/s, ''));
  if (!LOGGED_REQUESTS.has(type)) return false;
  return type !== 'reqfilter' || findSecretAssertions(String(value), isSecret).length > 0;
}

/** The scheme in braces that a password hash begins with. It is no secret, but other text in braces may be. */
export function hashSchemeOf(value: string): string {
  return SCHEME.exec(value)?.[0] ?? '';
}

const FILTER_ITEM = /\(\s*([\w.;-]*)\s*(:[^=()]*|[~<>])?=((?:\\.|[^)])*)/gs;

/** Where the filters in a text compare a secret attribute with a value. A test for presence or for a scheme has none. */
export function findSecretAssertions(text: string, isSecret: SecretTest): [start: number, end: number][] {
  const ranges: [number, number][] = [];
  for (const { 0: item, 1: name = '', 2: operator, 3: value = '', index } of text.matchAll(FILTER_ITEM)) {
    const rest = value.slice(hashSchemeOf(value).length);
    // An extensible match without an attribute is tried on all of them.
    const mayBeSecret = name === '' ? operator?.startsWith(':') : isSecret(name);
    const end = index + item.length;
    if (mayBeSecret && rest !== '' && rest !== '*') ranges.push([end - rest.length, end]);
  }
  return ranges;
}

/** Whether masking wrote this value. Stored on a server, it would replace a password. */
export function isStandIn(value: Value): boolean {
  return typeof value === 'string' && STAND_IN.test(value);
}

/** Replaces each line with an empty comment, so that line numbers stay the same. */
function blankOut(text: string): string {
  return text.replace(/[^\r\n]+/g, '#');
}

/**
 * The same LDIF, line for line, with each secret value replaced by a stand-in that keeps only its hash scheme.
 * Comments and malformed lines are blanked, since they may hold secrets too.
 */
export function maskSecretValues(text: string, isSecret: SecretTest = isSecretName): string {
  const isMasked = ({ name, value }: LdifLine): boolean =>
    (!CHANGE_WORDS.test(name) && isSecret(name)) ||
    isLoggedSecret(name, value, isSecret) ||
    (typeof value === 'string' && value.startsWith('{') && SCHEME.test(value));

  const edits: { start: number; end: number; text: string }[] = [];
  const replace = (start: number, end: number, firstLine: string): void => {
    edits.push({ start, end, text: firstLine + blankOut(text.slice(start, end)).slice(1) });
  };
  for (const record of readLdif(text, {
    problem: ({ start, end }) => replace(start, end, '#'),
    skipped: ({ start, end }) => replace(start, end, '#'),
  })) {
    record.lines.filter(isMasked).forEach((line, index) => {
      // Without a hash's scheme, slapd would take the stand-in itself as the password.
      const scheme = hashSchemeOf(String(line.value)).replace(/\{CLEARTEXT\}/i, '') || '{MASKED}';
      replace(line.start, line.end, `${line.name}: ${scheme}hidden-${index + 1}`);
    });
  }

  let masked = '';
  let at = 0;
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    if (edit.start < at) continue;
    masked += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return (masked + text.slice(at)).replace(COMMENT, blankOut);
}
