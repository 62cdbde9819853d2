import { argon2d, argon2i, argon2id } from '@noble/hashes/argon2';
import { md5, sha1 } from '@noble/hashes/legacy';
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex, concatBytes } from '@noble/hashes/utils';
import { describe, expect, test } from 'vitest';
import { moduleFileIn } from '@/lib/config/catalog/modules';
import { loadConfigFromText } from '@/lib/config/load';
import { fromByteString, toBase64, toByteString, toBytes } from '@/lib/ldap/value';
import { Connection } from '@/lib/slapd/connection/connection';
import { configPreamble, RELEASE, withSlapdFolder } from '@/testing/slapd';
import { beforeNul, bytesOf, toUnpaddedBase64 } from './encoding';
import { pbkdf2Hash } from './pbkdf2';
import { hashPassword, passwordMatches, whyNoPasswordMatches } from './schemes';

const SUFFIX = 'dc=example,dc=com';
const ROOT = `cn=admin,${SUFFIX}`;
const USER = `cn=user,${SUFFIX}`;
const PASSWORD = 'Grüße aus Köln, $1 "x"';
const ARGON2 = moduleFileIn('argon2', RELEASE);
const MODULES = ['pw-sha2', 'pw-pbkdf2', 'pw-apr1', 'pw-netscape', `${ARGON2} m=0x40 t=2`];

/** Runs a slapd with one user, whose password `use` sets and tries. */
function withServer(modules, settings, use) {
  return withSlapdFolder(async (folder) => {
    const text = `${configPreamble(['core'], ['back_mdb', ...modules])}${settings}
database mdb\nsuffix ${SUFFIX}\ndirectory ${folder.directory('db')}\ndbnosync\nrootdn ${ROOT}\nrootpw secret\n`;
    folder.writeConfig(text);
    await folder.load(
      `dn: ${SUFFIX}\nobjectClass: dcObject\nobjectClass: organization\no: x\n\ndn: ${USER}\nobjectClass: person\nsn: x\n`,
    );
    const slapd = await folder.start();
    try {
      const open = (dn, password) => Connection.open({ url: slapd.url }, { kind: 'simple', dn, password });
      const root = await open(ROOT, 'secret');
      const config = loadConfigFromText(text, RELEASE);
      const binds = (password) =>
        open(USER, password).then(
          (connection) => (connection.close(), true),
          (error) => (expect(error.step).toBe('bind'), false),
        );
      await use({
        config,
        async passwordModify(password) {
          await root.setPassword(USER, password);
          return (await root.read(USER, ['userPassword'])).attributes[0].values;
        },
        /** Expects slapd's verdict on each password, and returns that on the first. */
        async compare(stored, ...passwords) {
          const modifications = [{ operation: 'replace', attribute: 'userPassword', values: [stored] }];
          await root.write({ kind: 'modify', dn: USER, modifications });
          const verdicts = [];
          for (const password of passwords) verdicts.push(await binds(password));
          const label = JSON.stringify(toByteString(stored));
          const ours = passwords.map((password) => passwordMatches(config, stored, password));
          expect.soft(ours, label).toEqual(verdicts);
          if (verdicts.includes(true))
            expect.soft(whyNoPasswordMatches(config, stored), label).toBeUndefined();
          return verdicts[0];
        },
      });
      root.close();
    } finally {
      await slapd.stop();
    }
  });
}

/** The length of a value, and all of it that is not salt or digest. */
function shapeOf(value) {
  const text = toByteString(value);
  const hash = beforeNul(text);
  return [text.length, hash.length, /^(\{.*?\})?(.*\$(?=[^$]*\$))?/s.exec(hash)[0]];
}

/** slapd's hashes must match here and ours there, and both must look alike. */
async function expectSameHashes({ config, passwordModify, compare }, password, others = [`x${password}`]) {
  const theirs = await passwordModify(password);
  const ours = hashPassword(config, password);
  expect(ours.map(shapeOf)).toEqual(theirs.map(shapeOf));
  for (const value of theirs) expect(await compare(value, password, ...others)).toBe(true);
  for (const value of ours) expect(await compare(value, password)).toBe(true);
  return theirs;
}

/** A hash as it may come out of a script or an editor. */
function damaged(value) {
  const text = toByteString(value);
  const start = text.indexOf('}') + 1;
  const [name, hash] = [text.slice(0, start), beforeNul(text.slice(start))];
  const withSpareBit = hash.replace(/.(?==*$)/, (last) => String.fromCharCode(last.charCodeAt(0) + 1));
  return [
    name.toLowerCase() + hash,
    ` ${name}${hash}`,
    ...[
      '',
      ` ${hash}`,
      `${hash}\n`,
      `${hash}\0x`,
      `${hash}=`,
      `${hash}$`,
      hash.slice(0, -1),
      hash.slice(0, -4),
      withSpareBit,
      `${hash.slice(0, 9)}\t${hash.slice(9)}`,
    ].map((variant) => name + variant),
  ].map(fromByteString);
}

test('the digest schemes and those of modules agree with slapd, whole and damaged', () => {
  const settings = `password-hash {SSHA} {sha} {SMD5} {MD5} {CLEARTEXT} {SHA256} {SSHA256} {SHA384} {SSHA384}
password-hash {SHA512} {SSHA512} {APR1} {BSDMD5} {ARGON2} {PBKDF2} {PBKDF2-SHA1} {PBKDF2-SHA256} {PBKDF2-SHA512}`;
  return withServer(MODULES, settings, async (server) => {
    const values = await expectSameHashes(server, PASSWORD, []);
    for (const value of values.filter((each) => !/^\{PBKDF2/.test(each))) {
      await server.compare(value, `x${PASSWORD}`, `${PASSWORD}\0`);
      for (const variant of damaged(value)) await server.compare(variant, PASSWORD);
    }
    const fewRounds = `{PBKDF2-SHA256}${pbkdf2Hash(sha256, toBytes(PASSWORD), 3)}`;
    const counts = ['+03', ' 3x', '0', '-3', ''].map((count) => fewRounds.replace('}3', `}${count}`));
    for (const variant of [fewRounds, ...damaged(fewRounds), ...counts])
      await server.compare(variant, PASSWORD, 'x');
  });
});

test('hashes that other programs made agree with slapd', () =>
  withServer(MODULES, '', async ({ compare }) => {
    const salted = (name, salt) => name + toBase64(concatBytes(sha1(toBytes(`pw${salt}`)), toBytes(salt)));
    expect(await compare(salted('{SSHA}', 'x'), 'pw')).toBe(true);
    expect(await compare(salted('{SSHA}', 'x'.repeat(99)), 'pw')).toBe(true);
    expect(await compare(salted('{SSHA}', ''), 'pw')).toBe(false);
    expect(await compare(salted('{SHA}', 'x'), 'pw')).toBe(false);

    const salt = 's'.repeat(32);
    const netscape = bytesToHex(md5(bytesOf(`${salt}\x59pw\xf7${salt}`)));
    expect(await compare(`{NS-MTA-MD5}${netscape}${salt}`, 'pw', 'px')).toBe(true);
    expect(await compare(`{NS-MTA-MD5}${netscape.toUpperCase()}${salt}`, 'pw')).toBe(false);

    for (const [variant, derive] of Object.entries({ argon2d, argon2i, argon2id })) {
      for (const [field, version] of [
        ['', 16],
        ['$v=16', 16],
        ['$v=19', 19],
      ]) {
        const key = toUnpaddedBase64(derive('pw', 'saltsalt', { m: 19, t: 2, p: 2, version, dkLen: 20 }));
        const stored = `{ARGON2}$${variant}${field}$m=19,t=2,p=2$c2FsdHNhbHQ$${key}`;
        expect(await compare(stored, 'pw', 'px')).toBe(true);
        expect(await compare(stored.replace('t=2', 't=02'), 'pw')).toBe(false);
      }
    }
  }));

test('without modules, only clear text and the built-in schemes match', () =>
  withServer([], '', async (server) => {
    await expectSameHashes(server, PASSWORD);
    for (const clear of ['{x', '{}x', '{}{SHA}', 'x{SHA}y', 'a\0b', ' a '])
      expect(await server.compare(clear, clear, 'a', clear.toUpperCase())).toBe(true);
    const sha256Value = `{SHA256}${toBase64(sha256('pw'))}`;
    const notAscii = [
      `{ſHA}${toBase64(sha1('pw'))}`,
      fromByteString(`{\xdfHA}${toBase64(concatBytes(sha1('pwx'), toBytes('x')))}`),
    ];
    for (const stored of [
      '',
      '{CLEARTEXT}pw',
      '{x}pw',
      '{a b}',
      '{\0}',
      '{CRYPT}',
      '{CRYPT}*',
      '{CRYPT}*0',
      '{CRYPT}x',
      sha256Value,
      ...notAscii,
    ]) {
      expect(await server.compare(stored, 'pw', toByteString(stored) || 'x')).toBe(false);
      expect(whyNoPasswordMatches(server.config, stored)).toBeTypeOf('string');
    }
  }));

test("argon2's default cost is the release's", () =>
  withServer([ARGON2], 'password-hash {ARGON2}', async ({ config, passwordModify }) => {
    expect(hashPassword(config, 'pw').map(shapeOf)).toEqual((await passwordModify('pw')).map(shapeOf));
  }));

test.each(['{UNIX}', '{SASL}', '{SSHA} {NS-MTA-MD5}', '{CRYPT}'])(
  'hashing with %s fails as in slapd',
  (schemes) =>
    withServer(MODULES, `password-hash ${schemes}`, async ({ config, passwordModify }) => {
      await expect(passwordModify('a\0b')).rejects.toMatchObject({ result: { code: 80 } });
      expect(hashPassword(config, 'a\0b')).toEqual([]);
    }),
);

describe('{CRYPT} agrees with slapd', () => {
  const formats = [
    '%.2s',
    '$1$%.8s',
    '$1$a+=%s',
    '$5$rounds=1000$%s',
    '$6$rounds=1001$%.16s',
    '$6$',
    '$2a$04$%s',
    '$2b$04$%.22s',
    '$2y$05$%s',
  ];
  test.each([undefined, ...formats])('with the salt format %s', (format) =>
    withServer(
      [],
      `password-hash {CRYPT}\n${format ? `password-crypt-salt-format "${format}"` : ''}`,
      async (server) => {
        const [value] = await expectSameHashes(server, PASSWORD, [
          `x${PASSWORD}`,
          `${PASSWORD}x`,
          `${PASSWORD}\0`,
        ]);
        for (const variant of [...damaged(value), value.replace('}', '}!')])
          await server.compare(variant, PASSWORD);
        for (const length of [1, 8, 130])
          await expectSameHashes(server, 'p'.repeat(length), ['p'.repeat(length + 1)]);
      },
    ),
  );
});
