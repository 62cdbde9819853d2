import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkConfig } from '@/lib/check/check';
import { CATALOG, keywordsOf } from './catalog/catalog';
import { convertConfig } from './convert/convert';
import { loadConfigFromFiles, loadConfigFromText } from './load';
import { maskSecrets } from './secrets';
import { sourceFromText } from './source';
import { upgradeConfig } from './upgrade/upgrade';

const HEAD = 'include /etc/ldap/schema/core.schema\nmoduleload back_mdb\n';
const DATABASE = `${HEAD}database mdb\nsuffix o=x\n`;

const summary = (config) =>
  config.diagnostics.map(({ severity, code, span }) => `${severity} ${code} ${config.textOf(span)}`);
const problems = (text, release = '2.6') => summary(loadConfigFromText(text, release));
const load = (files) =>
  loadConfigFromFiles(
    Object.entries(files).map(([path, text]) => sourceFromText(path, text)),
    Object.keys(files)[0],
    '2.6',
  );

describe('slapd.conf', () => {
  test('every error is reported, each at its own characters', () => {
    expect(
      problems(
        `${DATABASE}sufix o=y\nindex cn,snn eq\nmaxsize 1G\nindex member sub\nallow bind_v2\nrootdn "cn=a\n`,
      ),
    ).toEqual([
      'error unknown-directive sufix',
      'error unknown-attribute snn',
      'error invalid-value 1G',
      'error unusable-index member',
      'error wrong-section allow',
      'error unclosed-quote "cn=a',
    ]);
  });

  test('a setting stands in the section where it takes effect', () => {
    const { global, databases } = loadConfigFromText(
      `${DATABASE}threads 4\noverlay syncprov\nsizelimit 5\nsyncprov-sessionlog 9\ndatabase config\n`,
      '2.6',
    );
    const names = ({ settings }) => settings.map(({ entry }) => entry.name);
    expect(databases.map(({ type }) => type)).toEqual(['config', 'mdb']);
    expect([global, databases[1], databases[1].overlays[0]].map(names)).toEqual([
      ['moduleload', 'threads'],
      ['suffix', 'sizelimit'],
      ['syncprov-sessionlog'],
    ]);
  });

  test.each([
    ['2.2', 'schemacheck on', []],
    ['2.3', 'schemacheck on', ['warning unknown-directive schemacheck']],
    ['2.4', 'schemacheck on', ['error unknown-directive schemacheck']],
    [
      '2.5',
      'moduleload back_ldap\ndatabase ldap\nuri ldap://a:65536',
      ['error invalid-value ldap://a:65536'],
    ],
    ['2.5', 'moduleload rwm\nmoduleload rwm', ['error duplicate-definition rwm']],
    ['2.5', 'idletimeout -1', []],
    ['2.5', 'password-hash {SSHA}}', []],
    ['2.5', 'include core.schema\nditcontentrule word ( 2.5.6.6 NOT description )', []],
    ['2.5', 'moduleload back_mdb\nbackend mdb\nidlexp 18\nidlexp 18', ['error wrong-section idlexp']],
    ['2.5', 'logfile-only on', ['error unknown-directive logfile-only']],
    ['2.6', 'logfile-only on', []],
    ['2.4', 'moduleload back_hdb\ndatabase hdb\ncachesize 10', []],
    ['2.5', 'database hdb\ncachesize 10', ['error unknown-backend hdb']],
  ])('in %s: %s', (release, text, expected) => expect(problems(text, release)).toEqual(expected));

  test('what depends on the machine is no error', () => {
    expect(problems(`${DATABASE}index memberOf eq\noverlay memberof\n`)).toEqual([
      'warning module-not-loaded memberof',
    ]);
    expect(problems(`moduleload acme\n${DATABASE}overlay acme\nacme-level 3\n`)).toEqual([
      'warning unknown-module acme',
      'warning unknown-overlay acme',
      'warning unknown-directive acme-level',
    ]);
    expect(problems(`include local.schema\n${DATABASE}index badge eq\nsufix a\n`)).toEqual([
      'warning missing-include local.schema',
      'warning unknown-attribute badge',
      'error unknown-directive sufix',
    ]);
  });

  test('an include leads to the file with the most similar path, and a loop is refused', () => {
    const config = load({
      'slapd.conf': 'include /etc/b/x.conf\n',
      'a/x.conf': 'threads 1\n',
      'b/x.conf': 'include /etc/slapd.conf\n',
    });
    expect(config.files.map(({ path }) => path)).toEqual(['slapd.conf', 'b/x.conf']);
    expect(summary(config)).toEqual(['error include-loop /etc/slapd.conf']);
  });

  test('includes that multiply come to an end', () => {
    const files = Object.fromEntries(
      Array.from({ length: 40 }, (_, index) => [`${index}.conf`, `include ${index + 1}.conf\n`.repeat(2)]),
    );
    expect(load(files).diagnostics.at(-1).message).toContain('number more than');
  });
});

describe('cn=config', () => {
  const TOP =
    'dn: cn=config\nobjectClass: olcGlobal\n\ninclude: file:///etc/ldap/schema/core.ldif\n\ndn: cn=module,cn=config\nolcModuleLoad: back_mdb\n\n';
  const ENTRY = `${TOP}dn: olcDatabase=mdb,cn=config\nobjectClass: olcMdbConfig\nolcRootPW: x\nolcRootDN: cn=A B,o=x\nolcSuffix: o=x\n`;

  test("attributes are read in slapd's order, and values in that of their numbers", () => {
    const config = loadConfigFromText(
      `${ENTRY}olcAccess: {10}to * by * none\nolcAccess:: ${btoa('{9}to * by * read')}\n`,
      '2.6',
    );
    expect(config.diagnostics).toEqual([]);
    expect(config.databases[0].rootDn).toBe('cn=a b,o=x');
    expect(
      config.databases[0].settings
        .filter(({ entry }) => entry.name === 'access')
        .map(({ directive }) => directive.args.at(-1).value),
    ).toEqual(['read', 'none']);
  });

  test.each([
    ['olcDbIndex: cn,s\n nn eq', 'error unknown-attribute s\n nn'],
    ['objectClass: olcMdbCofig', 'error unknown-class olcMdbCofig'],
    ['olcDatabase: {2}mdb', 'error invalid-ldif {2}mdb'],
    ['olcReadOnly: off', 'error invalid-value off'],
    ['olcDbMaxSise: 1', 'error unknown-directive olcDbMaxSise'],
    ['olcThreads: 4', 'error unknown-directive olcThreads'],
    ['olcRootPW: y', 'error duplicate-definition olcRootPW'],
    ['olcLimits: {0}users size=1\nolcLimits: * size=2', 'error invalid-ldif * size=2'],
  ])('%s', (line, expected) => expect(problems(`${ENTRY}${line}\n`)).toEqual([expected]));

  test('a slapd.d folder gives each entry its place, and each problem its file', () => {
    const config = load({
      'd/cn=config.ldif': '# CRC32 0\ndn: cn=config\n',
      'd/cn=config/olcDatabase={10}null.ldif': 'dn: olcDatabase={10}null\n',
      'd/cn=config/olcDatabase={2}ldap.ldif': 'dn: olcDatabase={2}ldap\n',
      'd/cn=config/olcDatabase={2}ldap/olcOverlay={0}sssvlv.ldif':
        'dn: olcOverlay={0}sssvlv\nobjectClass: olcSssVlvConfig\nolcSssVlvMax: many\n',
    });
    expect(config.databases.map(({ type, overlays }) => [type, overlays.length])).toEqual([
      ['ldap', 1],
      ['null', 0],
    ]);
    expect(config.locate(config.diagnostics.find(({ severity }) => severity === 'error').span)).toMatchObject(
      { file: expect.stringContaining('sssvlv'), line: 3, column: 15 },
    );
  });

  test('an unknown overlay and its attributes survive a round trip through slapd.conf', () => {
    const overlay =
      'dn: olcOverlay={0}acme,olcDatabase={1}mdb,cn=config\nobjectClass: olcOverlayConfig\nolcOverlay: {0}acme\nobjectClass: olcAcmeConfig\nolcAcmePath: C:\\\n';
    const conf = convertConfig(loadConfigFromText(`${ENTRY}\n${overlay}`, '2.6'), 'slapd.conf');
    expect(conf.notes).toHaveLength(2);
    expect(convertConfig(loadConfigFromText(conf.text, '2.6'), 'cn-config').text).toContain(
      overlay.replace(
        'olcOverlay: {0}acme\nobjectClass: olcAcmeConfig',
        'objectClass: olcAcmeConfig\nolcOverlay: {0}acme',
      ),
    );
  });
});

test('no text makes the reader, the lints, the converters, the upgrade or the masking throw', () => {
  const conf = ['provider', 'replica', 'proxy', 'overlays']
    .map((name) => readFileSync(`testing/configs/${name}.conf`, 'utf8'))
    .join('');
  const ldif = convertConfig(loadConfigFromText(conf, '2.6'), 'cn-config').text;
  const word = fc.oneof(
    fc.constantFrom(...CATALOG.flatMap(keywordsOf)),
    fc.constantFrom(...conf.split(/\s+/), 'constructor', '__proto__', '{', '"', '\\'),
    fc.string({ unit: 'binary', maxLength: 4 }),
  );
  const lines = (text, first) =>
    fc
      .array(
        fc.oneof(
          fc.constantFrom(...text.split('\n')),
          fc.array(word, { maxLength: 5 }).map((words) => words.join(' ')),
        ),
        { maxLength: 40, size: 'max' },
      )
      .map((each) => first + each.join('\n'));
  fc.assert(
    fc.property(
      fc.oneof(lines(conf, HEAD), lines(ldif, 'dn: cn=config\n')),
      fc.constantFrom('2.1', '2.4', '2.7'),
      (text, release) => {
        const config = loadConfigFromText(text, release);
        for (const { span } of checkConfig(config))
          expect(0 <= span.start && span.start <= span.end && span.end <= text.length).toBe(true);
        convertConfig(config, 'cn-config');
        convertConfig(config, 'slapd.conf');
        upgradeConfig(config, '2.7');
        expect(maskSecrets(config.files[0]).text.split('\n')).toHaveLength(text.split('\n').length);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
