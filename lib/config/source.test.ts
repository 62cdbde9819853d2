import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkConfig } from '@/lib/check/check';
import { applyFixes } from '@/lib/check/fix';
import { loadConfigFromFiles } from './load';
import { sourceFromBytes, sourceToBytes } from './source';

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const read = (...parts) => sourceFromBytes('f', Buffer.concat(parts.map((part) => Buffer.from(part)))).value;
const load = (file) => loadConfigFromFiles([file], 'f', '2.6');
const faultsOf = (file) => checkConfig(load(file)).filter(({ code }) => code === 'file-encoding');
const DATABASE = 'include core.schema\ndatabase ldif\ndirectory /tmp\nsuffix "o=Müller"\n';

test('a Latin-1 byte in a comment leaves the rest of a file UTF-8', () => {
  const file = read(latin1('# f\xfcr '), 'Jürgen\n', DATABASE);
  expect(file.text).toContain(`Jürgen\n${DATABASE}`);
  expect(checkConfig(load(file)).filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(faultsOf(file)).toEqual([]);
  const edited = { ...file, text: `${file.text}# Łódź, Zoë\n` };
  expect(Buffer.from(sourceToBytes(edited))).toEqual(
    Buffer.concat([latin1('# f\xfcr '), Buffer.from(`Jürgen\n${DATABASE}# Łódź, Zoë\n`)]),
  );
});

test('such a byte is an error in a DN, and the fix makes UTF-8 of it alone', () => {
  const file = read(DATABASE, latin1('rootdn "cn=J\xfcrgen,'), 'o=Müller"\n');
  const faults = faultsOf(file);
  expect(faults).toMatchObject([{ severity: 'error', span: { start: DATABASE.length + 7 } }]);
  expect(applyFixes([file], faults[0].fixes)).toEqual([read(DATABASE, 'rootdn "cn=Jürgen,o=Müller"\n')]);
});

test('in LDIF it is reported outside comments, and a byte-order mark still is', () => {
  const ldif = 'dn: cn=config\nobjectClass: olcGlobal\ncn: config\n# é\n';
  expect(faultsOf(read(latin1('# f\xfcr\n f\xfcr\n'), ldif))).toEqual([]);
  expect(faultsOf(read(ldif, latin1('olcLogFile: /f\xfcr\n')))).toHaveLength(1);
  expect(faultsOf(read('\ufeff', DATABASE, latin1('# \xfc\n')))).toMatchObject([{ severity: 'error' }]);
});

test('any mix of UTF-8 and other bytes comes back unchanged', () => {
  const piece = fc.oneof(
    fc.constantFrom('a', '\n', 'ü', '€', '😀', '\u0332', '\ufeff', '\ufffd').map((text) => Buffer.from(text)),
    fc.integer({ min: 0x80, max: 0xfd }).map((byte) => Buffer.of(byte)),
    fc.constantFrom('\xed\xa0\x80', '\xc0\x80', '\xf4\x90\x80\x80', '\xe2\x82').map(latin1),
  );
  fc.assert(
    fc.property(fc.array(piece), (parts) => {
      expect(Buffer.from(sourceToBytes(read(...parts)))).toEqual(Buffer.concat(parts));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
