import { readLdif, type LdifLine } from './ldif/read';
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
const SCHEME = /^\{(?:S?SHA(?:256|384|512)?|S?MD5|CRYPT|ARGON2|PBKDF2[A-Z0-9_-]*|SASL|K5KEY|APR1)\}/i;
const COMMENT = /^#(?! result: \d+ ).*(?:\r?\n .*)*/gm;

export function isSecretName(name: string): boolean {
  const type = name.toLowerCase().replace(/;.*/s, '');
  return SECRET_NAMES.has(type) || SECRET_ENDING.test(type);
}

export function isSecretType(type: AttributeType | undefined): boolean {
  return type !== undefined && (type.names.some(isSecretName) || isSecretType(type.superior));
}

export function isLoggedSecret(name: string, value: Value): boolean {
  if (!LOGGED_VALUES.has(name.toLowerCase())) return false;
  return typeof value !== 'string' || isSecretName(value.replace(/:.*/s, ''));
}

/** Replaces each line with an empty comment, so that line numbers stay the same. */
function blankOut(text: string): string {
  return text.replace(/[^\r\n]+/g, '#');
}

/**
 * The same LDIF, line for line, with each secret value replaced by a stand-in that keeps only its hash scheme.
 * Comments and malformed lines are blanked, since they may hold secrets too.
 * With a schema, aliases and subtypes of secret attributes are found as well.
 */
export function maskSecretValues(text: string, schema?: Schema): string {
  const verdicts = new Map<string, boolean>();
  const isSecret = ({ name, value }: LdifLine): boolean => {
    if (!verdicts.has(name))
      verdicts.set(name, isSecretName(name) || isSecretType(schema?.describeLoosely(name)?.type));
    return verdicts.get(name) === true || isLoggedSecret(name, value);
  };

  const edits: { start: number; end: number; text: string }[] = [];
  const replace = (start: number, end: number, firstLine: string): void => {
    edits.push({ start, end, text: firstLine + blankOut(text.slice(start, end)).slice(1) });
  };
  for (const record of readLdif(text, {
    problem: ({ start, end }) => replace(start, end, '#'),
    skipped: ({ start, end }) => replace(start, end, '#'),
  })) {
    record.lines.filter(isSecret).forEach((line, index) => {
      const scheme = SCHEME.exec(String(line.value))?.[0] ?? '';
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
