// Checks passwords against stored values, and hashes new ones, as slapd does.
import { md5, sha1 } from '@noble/hashes/legacy';
import { sha256, sha384, sha512 } from '@noble/hashes/sha2';
import { allSettingsOf } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import { MASK } from '@/lib/config/stand-ins';
import { isStandIn } from '@/lib/ldap/secret-values';
import { type Value, fromByteString, toByteString, toBytes } from '@/lib/ldap/value';
import { type Truth, Unknown } from '../truth';
import { argon2Scheme } from './argon2';
import { cryptScheme } from './crypt';
import { digestScheme, md5CryptScheme, netscapeScheme } from './digests';
import { hasScheme, schemeNameOf, whySchemeIsMissing } from './loaded-schemes';
import { pbkdf2Scheme } from './pbkdf2';
import type { Reading, Scheme } from './scheme';

const CLEARTEXT = '{CLEARTEXT}';
const HIDDEN = new Unknown('The stored password is hidden from viewers.');

/** The value only says whom to ask. `made` is what follows the name in a new value. */
function checkedBy(checker: string, made?: string): Scheme {
  return {
    checker,
    read: (_hash, name) => () => new Unknown(`A ${name} password is checked by ${checker}.`),
    make: () => made,
  };
}

const SCHEMES: Readonly<Record<string, Scheme>> = {
  '{SHA}': digestScheme(sha1),
  '{SSHA}': digestScheme(sha1, 4),
  '{MD5}': digestScheme(md5),
  '{SMD5}': digestScheme(md5, 4),
  '{SHA256}': digestScheme(sha256),
  '{SSHA256}': digestScheme(sha256, 8),
  '{SHA384}': digestScheme(sha384),
  '{SSHA384}': digestScheme(sha384, 8),
  '{SHA512}': digestScheme(sha512),
  '{SSHA512}': digestScheme(sha512, 8),
  '{CRYPT}': cryptScheme,
  '{ARGON2}': argon2Scheme,
  '{PBKDF2}': pbkdf2Scheme(sha1),
  '{PBKDF2-SHA1}': pbkdf2Scheme(sha1),
  '{PBKDF2-SHA256}': pbkdf2Scheme(sha256),
  '{PBKDF2-SHA512}': pbkdf2Scheme(sha512),
  '{APR1}': md5CryptScheme('$apr1$'),
  '{BSDMD5}': md5CryptScheme('$1$'),
  '{NS-MTA-MD5}': netscapeScheme,
  '{SASL}': checkedBy("the server's SASL library"),
  '{UNIX}': checkedBy("the accounts of the server's host"),
  '{K5KEY}': checkedBy("the entry's Kerberos key", ''),
};

function schemeNamed(name: string): Scheme | Unknown {
  return SCHEMES[name] ?? new Unknown(`The scheme ${name} is not simulated.`);
}

function readStored(config: Config, stored: Value): Reading {
  const text = toByteString(stored);
  if (text === '') return 'The stored password is empty.';
  // slapd takes any braces at the start for a scheme, unless they are empty.
  if (!text.startsWith('{') || text.indexOf('}') < 2)
    return (password) => (text === MASK ? HIDDEN : toByteString(password) === text);

  const name = schemeNameOf(text) ?? '';
  const hash = text.slice(name.length);
  const isHidden = hash === MASK || isStandIn(stored);
  if (isHidden && name === '{MASKED}') return () => HIDDEN;
  if (name === CLEARTEXT) return `slapd matches no password that is stored with ${CLEARTEXT} before it.`;
  const missing = whySchemeIsMissing(config, name);
  if (missing instanceof Unknown) return missing;
  if (missing) return `The stored password begins with a scheme that the server lacks: ${missing}.`;
  if (isHidden) return () => HIDDEN;
  const scheme = schemeNamed(name);
  return scheme instanceof Unknown ? scheme : scheme.read(hash, name);
}

/** Whether a password matches one value of `userPassword` or `rootpw`. An empty password matches none. */
export function passwordMatches(config: Config, stored: Value, password: Value): Truth {
  if (password.length === 0) return false;
  const reading = readStored(config, stored);
  if (typeof reading === 'string') return false;
  return reading instanceof Unknown ? reading : reading(toBytes(password));
}

/** Why even the right password fails against this value; undefined if it works. It computes no hash. */
export function whyNoPasswordMatches(config: Config, stored: Value): string | undefined | Unknown {
  const reading = readStored(config, stored);
  return typeof reading === 'function' ? undefined : reading;
}

/** Who checks a password in slapd's place, if the stored value leaves that to another. */
export function outsideCheckerOf(stored: Value): string | undefined {
  return SCHEMES[schemeNameOf(toByteString(stored)) ?? '']?.checker;
}

/** Whether ppolicy takes a value as hashed. `{CLEARTEXT}` counts, and what follows the name does not matter. */
export function hasKnownScheme(config: Config, value: Value): boolean {
  return hasScheme(config, schemeNameOf(toByteString(value)) ?? '');
}

/** The schemes of all `password-hash` lines. slapd drops those that it lacks as it reads the line. */
function schemesForNewPasswords(config: Config): readonly string[] | Unknown {
  const settings = allSettingsOf(config.global, 'password-hash');
  const doubt = settings
    .flatMap(({ directive }) => directive.args)
    .map(({ value }) => whySchemeIsMissing(config, schemeNameOf(value) ?? ''))
    .find((missing) => missing instanceof Unknown);
  const names = settings.flatMap(({ value = [] }) => value).flatMap((word) => schemeNameOf(word) ?? []);
  return doubt ?? (names.length > 0 ? names : ['{SSHA}']);
}

export function hashWith(name: string, config: Config, password: Value): Value | undefined | Unknown {
  if (name === CLEARTEXT) return password.length > 0 ? password : undefined;
  const scheme = schemeNamed(name);
  const hash = scheme instanceof Unknown ? scheme : scheme.make(toBytes(password), config);
  return typeof hash === 'string' ? fromByteString(name + hash) : hash;
}

/** The values that Password Modify stores, one for each scheme of `password-hash`; none if one of them fails. */
export function hashPassword(config: Config, password: Value): readonly Value[] | Unknown {
  const names = schemesForNewPasswords(config);
  if (names instanceof Unknown) return names;
  const values: Value[] = [];
  let doubt: Unknown | undefined;
  for (const name of names) {
    const value = hashWith(name, config, password);
    if (value === undefined) return [];
    if (value instanceof Unknown) doubt ??= value;
    else values.push(value);
  }
  return doubt ?? values;
}
