import { readFileSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfigFromFiles, loadConfigFromText } from '@/lib/config/load';
import { checkConfig } from './check';
import { CODES_PAGE, withCodeSections } from './codes-page';
import { applyFixes, safeFixes } from './fix';
import { LINTS } from './rules/all';
import { silencingFix } from './silence';

const SOUND = `include core.schema
moduleload back_mdb
moduleload back_ldap
moduleload syncprov
moduleload accesslog
database mdb
suffix o=x
rootdn cn=admin,o=x
directory /data
maxsize 1073741824
access to attrs=userPassword
  by self =xw
  by anonymous auth
  by * none
access to *
  by users read
`;
const SYNCREPL = 'syncrepl rid=1 searchbase=o=x bindmethod=simple credentials=x';

const load = (text) => loadConfigFromText(text, '2.6');
const codes = (text) => checkConfig(load(text)).map(({ code }) => code);

function fixed(text, choose) {
  const config = load(text);
  return applyFixes(config.files, choose(checkConfig(config), config))[0]?.text;
}

test('a sound file draws nothing', () => expect(codes(SOUND)).toEqual([]));

test.each([
  ['swallowed-lines', 'access to dn.base=o=y by * none\n# by self write\n  by * read', '# a\n  # b\n \n'],
  [
    'eaten-backslash',
    'authz-regexp ^uid=a\\.b,cn=auth$ cn=a,o=x',
    'authz-regexp ^uid=a\\\\.b,cn=auth$ cn=a,o=x',
  ],
  ['template-placeholder', 'pidfile ${RUN}/pid', 'password-crypt-salt-format $6$%.16s'],
  ['template-placeholder', 'pidfile @RUN@', 'referral ldap://a@b'],
  ['template-placeholder', 'pidfile "{{ run }}"', 'password-hash {SSHA}'],
  ['repeated-setting', 'maxsize 2', 'loglevel sync\nloglevel stats'],
  ['repeated-setting', 'sizelimit 1\nsizelimit 2', 'sizelimit size.soft=1\nsizelimit size.hard=2'],
  ['renamed-directive', 'sasl-authz-policy to', 'authz-policy to'],
  ['ignored-directive', 'replogfile /log', ''],
  ['cleartext-password', 'rootpw secret', 'rootpw {SSHA}abcd'],
  ['unknown-scheme', 'rootpw {ARGON2}abcd', 'rootpw {ARGON2}abcd\nmoduleload argon2'],
  ['weak-password-hash', 'password-hash {MD5}', 'password-hash {CRYPT}'],
  ['weak-tls', 'TLSProtocolMin 3.1', 'TLSProtocolMin 3.3'],
  ['weak-tls', 'TLSCipherSuite HIGH:RC4-SHA', 'TLSCipherSuite HIGH:!aNULL:!MD5:-VERS-TLS1.0'],
  [
    'weak-tls',
    `${SYNCREPL} provider=ldaps://p tls_reqcert=never`,
    `${SYNCREPL} provider=ldaps://p tls_reqcert=demand`,
  ],
  [
    'credentials-without-tls',
    `${SYNCREPL} provider=ldap://p`,
    `${SYNCREPL} provider=ldap://p starttls=critical`,
  ],
  [
    'credentials-without-tls',
    'overlay chain\nchain-uri ldap://p\nchain-acl-bind credentials=x',
    'overlay chain\nchain-tls start\nchain-uri ldap://p\nchain-acl-bind credentials=x',
  ],
  ['syncprov-index', 'index entryCSN eq\noverlay syncprov', 'index entryCSN,entryUUID eq\noverlay syncprov'],
  ['default-mdb-size', 'database mdb\nsuffix o=y', 'database mdb\nsuffix o=y\nmaxsize 1'],
  [
    'fails-at-start',
    'overlay accesslog\nlogdb cn=log',
    'overlay accesslog\nlogdb cn=log\ndatabase mdb\nsuffix cn=log',
  ],
  [
    'ineffective-value',
    `${SYNCREPL} provider=ldaps://p syncdata=acceslog`,
    `${SYNCREPL} provider=ldaps://p syncdata=accesslog`,
  ],
])('%s: %j', (code, faulty, sound) => {
  expect(checkConfig(load(`${SOUND}${faulty}\n`)).find((each) => each.code === code)?.severity).toMatch(
    /warning|info/,
  );
  expect(codes(`${SOUND}${sound}\n`)).not.toContain(code);
});

describe('fixes', () => {
  const first = (diagnostics) => [diagnostics[0].fixes[0]];

  test('a slip gets the word that was meant', () => {
    expect(fixed(`${SOUND}index cn,desciption eq\n`, first)).toBe(`${SOUND}index cn,description eq\n`);
    expect(fixed(`${SOUND}maxreders 5\n`, first)).toBe(`${SOUND}maxreaders 5\n`);
  });

  test('swallowed clauses are freed by moving the comment', () => {
    expect(
      fixed('access to *\r\n  by self read\r\n# note\r\n  by * auth\r\n', (all) =>
        first(all.filter(({ code }) => code === 'swallowed-lines')),
      ),
    ).toBe('# note\r\naccess to *\r\n  by self read\r\n  by * auth\r\n');
  });

  test('only fixes that need no judgement are safe', () => {
    expect(fixed('threads 4 # enough\n\n \nsasl-authz-policy to\nthreds 4\n', safeFixes)).toBe(
      '# enough\nthreads 4\n\n\nauthz-policy to\nthreds 4\n',
    );
  });

  test.each(['utf-8-bom', 'utf-16le-bom'])(
    '%s is an error, and is mended without touching the text',
    (encoding) => {
      const config = loadConfigFromFiles([{ path: 'f', text: SOUND, encoding }], 'f', '2.6');
      expect(checkConfig(config)).toMatchObject([{ code: 'file-encoding', severity: 'error' }]);
      expect(applyFixes(config.files, safeFixes(checkConfig(config)))).toEqual([
        { path: 'f', text: SOUND, encoding: 'utf-8' },
      ]);
    },
  );

  test('Latin-1 is an error in a DN, and nothing in a comment', () => {
    const check = (text) =>
      checkConfig(loadConfigFromFiles([{ path: 'f', text, encoding: 'windows-1252' }], 'f', '2.6'));
    expect(check(`# Müller\n${SOUND}`)).toEqual([]);
    expect(check(SOUND.replace('cn=admin', 'cn=Müller'))).toMatchObject([
      { code: 'file-encoding', severity: 'error' },
    ]);
  });
});

describe('silencing', () => {
  test('a comment silences its codes in the next directive, or in the file, but never an error', () => {
    expect(codes('# slapd-console ignore weak-tls, other\nTLSProtocolMin 3.1\nTLSCipherSuite RC4\n')).toEqual(
      ['weak-tls'],
    );
    expect(codes('TLSProtocolMin 3.1\nTLSCipherSuite RC4\n# slapd-console ignore-file weak-tls\n')).toEqual(
      [],
    );
    expect(codes('# slapd-console ignore invalid-value\nthreads 1\n')).toEqual(['invalid-value']);
  });

  test.each([
    `${SOUND}${SYNCREPL}\n  provider=ldaps://p\n  tls_reqcert=never\n`,
    'dn: cn=config\nolcTLSCipherSuite: HIGH:\n RC4\n',
  ])('the offered comment swallows nothing', (text) => {
    const silenced = fixed(text, (all, config) => [
      silencingFix(
        config,
        all.find(({ code }) => code === 'weak-tls'),
      ),
    ]);
    expect(codes(silenced)).toEqual(codes(text).filter((code) => code !== 'weak-tls'));
    expect(load(silenced).statements.at(-1).directive.rest.value).toBe(
      load(text).statements.at(-1).directive.rest.value,
    );
  });
});

test('the diagnostics page is up to date (npm run docs:diagnostics)', () => {
  const page = readFileSync(CODES_PAGE, 'utf8');
  expect(page).toBe(withCodeSections(page));
});

test('each lint is in the list, in a file that is named after its code', () => {
  const files = readdirSync('lib/check/rules', { recursive: true }).filter(
    (path) => path.endsWith('.ts') && readFileSync(`lib/check/rules/${path}`, 'utf8').includes('defineLint('),
  );
  expect(LINTS.map(({ code }) => code).toSorted()).toEqual(
    files.map((path) => basename(path, '.ts')).toSorted(),
  );
});

test('the findings in a base64 value, which all have one position, follow the order of its clauses', () => {
  const rule = 'to attrs=cn by dn.regex=uid=a read by dn.exact=uid=$1 read by set=( read';
  expect(
    codes(
      `dn: olcDatabase={-1}frontend,cn=config\nobjectClass: olcDatabaseConfig\nolcDatabase: {-1}frontend\nolcAccess:: ${btoa(rule)}\n`,
    ),
  ).toEqual(['piece', 'unanchored-pattern', 'bad-reference', 'broken-set']);
});
