import { expect, test } from 'vitest';
import { PASSWORD_SCHEMES } from '@/lib/config/catalog/modules';
import { loadConfigFromText } from '@/lib/config/load';
import { Unknown } from '../truth';
import { hasKnownScheme, hashPassword, passwordMatches, whyNoPasswordMatches } from './schemes';

const configOf = (text, release = '2.6') => loadConfigFromText(text, release);
const loading = (...modules) => configOf(modules.map((name) => `moduleload ${name}\n`).join(''));
const plain = configOf('');
const full = loading('pw-sha2', 'pw-pbkdf2', 'pw-apr1', 'pw-netscape', 'argon2', 'smbk5pwd');
const UNKNOWN = expect.any(Unknown);

test('every scheme of the catalog is simulated', () => {
  for (const name of PASSWORD_SCHEMES)
    expect(whyNoPasswordMatches(full, `${name}x`), name).not.toEqual(UNKNOWN);
});

test.each([
  ['', /is empty/],
  ['{ssha512}secret', /\{SSHA512\} needs "moduleload pw-sha2"/],
  ['{SSHA512}hidden-1', /moduleload pw-sha2/],
  ['{SSHA512}********', /moduleload pw-sha2/],
  ['{secret}secret', /does not know/],
  ['{SSHA}secret', /not a well-formed \{SSHA\}/],
  ['{CRYPT}!$6$secret', /disabled/],
  ['{CLEARTEXT}secret', /\{CLEARTEXT\}/],
])('no password matches "%s", and the reason does not quote it', (stored, reason) => {
  expect(whyNoPasswordMatches(plain, stored)).toMatch(reason);
  expect(whyNoPasswordMatches(plain, stored)).not.toMatch(/secret/i);
  expect(passwordMatches(plain, stored, 'secret')).toBe(false);
});

test("a missing module is named as the release's file", () => {
  expect(whyNoPasswordMatches(configOf('', '2.4'), '{ARGON2}x')).toContain('moduleload pw-argon2');
});

test.each([
  '{MASKED}hidden-1',
  '{SSHA}hidden-2',
  '********',
  '{CRYPT}********',
  '{SASL}ann@EXAMPLE.COM',
  '{UNIX}ann',
  '{K5KEY}',
  `{CRYPT}$y$j9T$salt$${'.'.repeat(43)}`,
  `{CRYPT}$6$rounds=999999999$salt$${'.'.repeat(86)}`,
  `{CRYPT}$2b$31$${'.'.repeat(53)}`,
  `{PBKDF2}2000000000$${'A'.repeat(22)}$${'A'.repeat(27)}`,
  '{ARGON2}$argon2id$v=19$m=4000000,t=1,p=1$c2FsdHNhbHQ$c2FsdHNhbHQ',
])('the right password works for %s, but a given one is undetermined', (stored) => {
  expect(whyNoPasswordMatches(full, stored)).toBeUndefined();
  expect(passwordMatches(full, stored, stored)).toEqual(UNKNOWN);
  expect(passwordMatches(full, stored, '')).toBe(false);
});

test('a method that only some hosts have is undetermined', () => {
  expect(whyNoPasswordMatches(plain, '{CRYPT}$sha1$4$salt$digest')).toEqual(UNKNOWN);
});

test('an unknown module matters only if its name suggests the scheme', () => {
  expect(whyNoPasswordMatches(loading('pw-totp.la'), '{TOTP1}x')).toEqual(UNKNOWN);
  expect(passwordMatches(loading('/opt/bcrypt.so'), '{BCRYPT}x', 'x')).toEqual(UNKNOWN);
  expect(whyNoPasswordMatches(loading('slapd-sha2.so'), '{SSHA512}x')).toEqual(UNKNOWN);
  expect(whyNoPasswordMatches(loading('noopsrch'), '{BCRYPT}x')).toMatch(/does not know/);
  expect(passwordMatches(loading('pw-totp'), 'clear', 'clear')).toBe(true);
});

test('a value counts as hashed by its name alone', () => {
  const values = ['{ssha}', '{CLEARTEXT}x', '{SHA256}x', '{SSHA', ' {SSHA}x', '{x}', 'x', ''];
  expect(values.filter((value) => hasKnownScheme(plain, value))).toEqual(values.slice(0, 2));
  expect(values.filter((value) => hasKnownScheme(full, value))).toEqual(values.slice(0, 3));
});

test('a password that is not text is hashed and matched as bytes', () => {
  const password = Uint8Array.of(0xff, 0x80, 0x41);
  const config = configOf('password-hash {CLEARTEXT} {SSHA} {CRYPT}');
  const matches = (tried) =>
    hashPassword(config, password).map((value) => passwordMatches(config, value, tried));
  expect(matches(password)).toEqual([true, true, true]);
  expect(matches(password.subarray(1))).toEqual([false, false, false]);
});

test('a scheme whose module is loaded too late makes no hash', () => {
  const config = configOf('password-hash {SHA256} {CLEARTEXT}\nmoduleload pw-sha2');
  expect(hashPassword(config, 'x')).toEqual(['x']);
});

test.each([
  'moduleload pw-bcrypt\npassword-hash {BCRYPT}',
  'moduleload argon2 m=4000000\npassword-hash {ARGON2}',
  'password-hash {CRYPT}\npassword-crypt-salt-format $y$j9T$%.16s',
  'password-hash {CRYPT}\npassword-crypt-salt-format $6$%d',
])('the new value is undetermined under %j', (text) => {
  expect(hashPassword(configOf(text), 'x')).toEqual(UNKNOWN);
});
