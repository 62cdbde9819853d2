import { describe, expect, test } from 'vitest';
import { applyFixes } from '@/lib/check/fix';
import { recordsReport } from '@/lib/check/report';
import { loadConfigFromFiles, loadConfigFromText } from '@/lib/config/load';
import { sourceFromText } from '@/lib/config/source';
import { MAIN_DN, serverWith, stepLines } from '@/testing/deploy/model';
import { RecordChecker } from './check-records';
import { draftAsChangeFile, pasteChange } from './draft-changes';
import { patchConfig } from './patch/patch';
import { planChanges } from './plan-changes';

const LDIF = `# The top.
dn: cn=config
objectClass: olcGlobal
cn: config

dn: cn=module,cn=config
objectClass: olcModuleList
cn: module
olcModuleLoad: back_mdb

dn: cn=schema,cn=config
objectClass: olcSchemaConfig
cn: schema

include: file:///missing/core.ldif

# The data.
dn: olcDatabase={1}mdb,cn=config
objectClass: olcDatabaseConfig
objectClass: olcMdbConfig
olcDatabase: {1}mdb
olcSuffix: o=main
olcRootDN: cn=admin,o=main
olcRootPW: {SHA}GpHWL3ymc5liWkNopqtdSjuqYHM=
olcDbDirectory: /data
olcDbMaxSize: 1000000
# Passwords.
olcAccess: {0}to attrs=userPassword
  by anonymous auth
# The rest.
olcAccess: {1}to * by users read
`;
const RULES =
  '# Passwords.\naccess to attrs=userPassword\n  by anonymous auth\n# The rest.\naccess to * by dn="cn=A,o=main" read\n';
const HEAD =
  'include core.schema\nmoduleload back_mdb\n\n# The data.\ndatabase mdb\nsuffix o=main\ndirectory /data\n';

const modify = (lines: string, dn = MAIN_DN) => `dn: ${dn}\nchangetype: modify\n${lines}\n`;
const LOAD_REFINT = modify('add: olcModuleLoad\nolcModuleLoad: refint', 'cn=module{0},cn=config');
const REFINT = `dn: olcOverlay=refint,${MAIN_DN}\nobjectClass: olcRefintConfig\nolcOverlay: refint\nolcRefintAttribute: member\n`;

function check(text: string, config = LDIF, release = '2.6') {
  const file = sourceFromText('change.ldif', text);
  const found = new RecordChecker(loadConfigFromText(config, release)).check(file);
  const errors = found.filter(({ severity }) => severity === 'error');
  const fixed = applyFixes([file], errors[0]?.fixes ?? [])[0]?.text;
  return {
    fixed,
    all: recordsReport('', [file], found).diagnostics,
    errors: recordsReport('', [file], errors).diagnostics,
  };
}

function patch(texts: Record<string, string>, ...changes: string[]) {
  const files = Object.entries(texts).map(([path, text]) => sourceFromText(path, text));
  const reload = (edited) =>
    loadConfigFromFiles(
      files.map((file) => edited.find(({ path }) => path === file.path) ?? file),
      files[0].path,
      '2.6',
    );
  return patchConfig(
    reload([]),
    changes.map((text) => sourceFromText('change.ldif', text)),
    { reload },
  ).result;
}

describe('a record that would fail has its code, line, cause and a fix that works', () => {
  test.each([
    [
      modify('add: olcDbIndex\nolcDbIndex: cn eq', 'olcDatabase={2}hdb,cn=config'),
      32,
      1,
      '`{1}mdb` for o=main',
    ],
    [
      modify('add: olcDbIndex\nolcDbIndex: cn eq', 'olcDatabase=mdb,cn=config'),
      32,
      1,
      'must hold the number',
    ],
    [modify('add: olcDbIndex\nolcDbIndex: cn eq', 'olcDatabase={1}mdb'), 53, 1, 'does not end in cn=config'],
    [modify('add: olcAccess\nolcAccess: {0}to attrs=sn\n by * read'), 80, 4, 'A space is lost'],
    [LOAD_REFINT.replace('{0}', '{1}'), 32, 1, 'There is only `module{0}`'],
    [modify('add: olcDbMaxSize\nolcDbMaxSize: 2000000'), 19, 3, 'takes only one value'],
    [modify('replace: olcLogLevel\nolcLogLevel: stats'), 65, 3, 'It belongs in cn=config'],
    [modify('add: olcAccess\nolcAccess: to * by * read', 'cn=config'), 65, 3, `It belongs in ${MAIN_DN}`],
    [modify('add: olcDbIndx\nolcDbIndx: cn eq'), 17, 3, 'Did you mean olcDbIndex?'],
    [modify('add: index\nindex: cn eq'), 17, 3, 'is called olcDbIndex'],
    [modify('replace: olcReadOnly\nolcReadOnly: true'), 21, 4, 'in capitals'],
    [modify('replace: olcRootDN\nolcRootDN: "cn=root,o=main"'), 21, 4, 'without quotes'],
    [modify('add: olcAccess\nolcAccess: {0}to * by * reed'), 80, 4, 'Did you mean read?'],
    [LOAD_REFINT.replace('add:', 'replace:'), 80, 3, 'Use `add:`'],
    [LOAD_REFINT.replace('refint', 'refnit'), 80, 4, 'Did you mean refint?'],
    [
      `${LOAD_REFINT}\n${REFINT.replace('olcRefintConfig', 'olcOverlayConfig')}`,
      65,
      9,
      'needs the class olcRefintConfig',
    ],
    [
      'dn: cn={0}own,cn=schema,cn=config\nobjectClass: olcSchemaConfig\ncn: {0}own\n',
      53,
      1,
      'taken by cn={0}core',
    ],
  ])('%s', (text, result, line, cause) => {
    const { errors, fixed } = check(text);
    expect(errors).toMatchObject([{ result, line, message: expect.stringContaining(cause) }]);
    expect(check(fixed).errors).toEqual([]);
  });
});

test.each([
  [REFINT, 21, 'First add `olcModuleLoad: refint` to cn=module{0},cn=config'],
  [
    modify('delete: olcAccess\nolcAccess: {1}\n-\ndelete: olcAccess\nolcAccess: {1}'),
    16,
    'the later values move up',
  ],
  [modify('delete: olcAccess\nolcAccess: {0}to * by users read'), 16, 'stands at {1}, not at {0}'],
  [modify('add: olcMultiProvider\nolcMultiProvider: TRUE'), 80, 'syncrepl'],
  [
    modify('add: olcTLSProtocolMin\nolcTLSProtocolMin: 3.3', 'cn=config'),
    53,
    'only if it then has a certificate',
  ],
])('the cause of %s', (text, result, cause) => {
  expect(check(text).errors).toMatchObject([{ result, message: expect.stringContaining(cause) }]);
});

test('a certificate needs its key with GnuTLS, and a cipher list its library', () => {
  const certificate = 'add: olcTLSCertificateFile\nolcTLSCertificateFile: /a.pem';
  const whole = `${certificate}\n-\nadd: olcTLSCertificateKeyFile\nolcTLSCertificateKeyFile: /a.key\n-\nadd: olcTLSCipherSuite\nolcTLSCipherSuite: HIGH`;
  const results = (lines) =>
    ['2.5', '2.6'].map((release) => check(modify(lines, 'cn=config'), LDIF, release).errors[0]?.result);
  expect([certificate, whole, whole.replace('HIGH', 'NORMAL')].map(results)).toEqual([
    [80, undefined],
    [80, undefined],
    [undefined, 80],
  ]);
});

test('a module stays loaded though its record fails', () => {
  const { errors } = check([`${LOAD_REFINT}olcModuleLoad: memberoff\n`, REFINT, LOAD_REFINT].join('\n'));
  expect(errors.map(({ line, result }) => [line, result])).toEqual([
    [5, 80],
    [15, 80],
  ]);
});

test('a module entry with too high a number gets a second one, and is read as any other', () => {
  const { text } = patch(
    { 'config.ldif': LDIF },
    'dn: cn=module{3},cn=config\nobjectClass: olcModuleList\nolcModuleLoad: refint\n',
  );
  expect(text).toContain('dn: cn=module{3}{1},cn=config\n');
  expect(
    check(
      `${REFINT}\n${modify('add: olcModuleLoad\nolcModuleLoad: unique', 'cn=module{3}{1},cn=config')}`,
      text,
    ).all,
  ).toEqual([]);
});

test('dynlist does not open without a class to work on', () => {
  const overlay = `dn: olcOverlay=dynlist,${MAIN_DN}\nobjectClass: olcOverlayConfig\n`;
  expect(check(`${LOAD_REFINT.replace('refint', 'dynlist')}\n${overlay}`).errors).toMatchObject([
    { result: 80, message: expect.stringContaining('groupOfURLs') },
  ]);
});

test('a record meets what the earlier ones did, and nothing of one that failed', () => {
  const failing = modify('add: olcDbIndex\nolcDbIndex: cn eq\n-\nadd: olcDbIndex\nolcDbIndex: nosuch eq');
  const index = modify('add: olcDbIndex\nolcDbIndex: cn eq');
  const { errors } = check([failing, index, index, LOAD_REFINT, REFINT].join('\n'));
  expect(errors.map(({ line, result }) => [line, result])).toEqual([
    [7, 80],
    [17, 20],
  ]);
});

test('an entry is judged with the schema that an earlier record added', () => {
  const schema =
    "dn: cn=own,cn=schema,cn=config\nobjectClass: olcSchemaConfig\nolcObjectClasses: ( 1.3.6.1.4.1.32473.1 NAME 'site' SUP top MUST o )\n";
  const entry = 'dn: o=main\nobjectClass: site\no: main\n';
  expect(check(`${entry}\n${schema}\n${entry}`).errors).toMatchObject([{ line: 2, result: 21 }]);
});

test('what slapd takes but will regret is a warning', () => {
  expect(check(modify('add: olcAccess\nolcAccess: to attrs=sn by * none')).all).toMatchObject([
    { severity: 'warning', code: 'unreachable-rule', line: 4 },
  ]);
  expect(check(modify('replace: olcSuffix\nolcSuffix: o=other')).all).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('will not start again') },
  ]);
});

test('a slapd with parts compiled in may have an overlay that is not loaded', () => {
  expect(check(REFINT, LDIF.replace('olcModuleLoad: back_mdb\n', '')).all).toContainEqual(
    expect.objectContaining({
      severity: 'warning',
      message: expect.stringContaining('unless it is compiled into slapd'),
    }),
  );
});

test('a slapd.conf has the defaults and the spelling that slapd gives it', () => {
  const threads = modify('add: olcThreads\nolcThreads: 8', 'cn=config');
  expect(check(threads, HEAD).errors).toMatchObject([
    { result: 19, message: expect.stringContaining('writes 16') },
  ]);
  expect(check(threads, HEAD, '2.4').errors).toMatchObject([{ result: 18 }]);
  const deleting = (who) =>
    check(modify(`delete: olcAccess\nolcAccess: to * by ${who} read`), HEAD + RULES).errors;
  expect(deleting('dn.base="cn=a,o=main"')).toEqual([]);
  expect(deleting('dn="cn=A,o=main"')).toMatchObject([
    { result: 16, message: expect.stringContaining('respells') },
  ]);
});

test.each([
  [
    modify('add: olcServerID\nolcServerID: 1 ldap://a\nolcServerID: 2 ldap://b', 'cn=config'),
    'matches a listener',
  ],
  [[LOAD_REFINT, REFINT, REFINT].join('\n'), 'slapd adds a second one'],
  [
    'dn: cn=module,cn=config\nobjectClass: olcModuleList\nolcModulePath: /other\nolcModuleLoad: refint\n',
    'modules are in /own',
  ],
])('a warning for %s', (text, warning) => {
  expect(check(text, LDIF.replace('cn: module\n', '$&olcModulePath: /own\n')).all).toMatchObject([
    { severity: 'warning', message: expect.stringContaining(warning) },
  ]);
});

test('no fix is offered where neither add nor replace would do', () => {
  for (const operation of ['add', 'replace']) {
    const text = modify(`${operation}: olcModulePath\nolcModulePath: /own`, 'cn=module{0},cn=config');
    const { errors, fixed } = check(text, LDIF.replace('cn: module\n', '$&olcModulePath: /own\n'));
    expect([errors.length, fixed]).toEqual([1, undefined]);
  }
});

test('no message repeats a password', () => {
  const { all } = check(
    modify('delete: olcRootPW\nolcRootPW: hunter2') + '\n' + modify('add: olcRootPW\nolcRootPW: hunter2'),
  );
  expect(all).toHaveLength(2);
  expect(JSON.stringify(all)).not.toMatch(/hunter2|GpHWL/);
});

describe('patch', () => {
  const INSERT = modify('add: olcAccess\nolcAccess: {1}to attrs=sn by * none');

  test('keeps the comments, folds and includes of an LDIF, and renumbers', () => {
    expect(patch({ 'config.ldif': LDIF }, INSERT, LOAD_REFINT, REFINT).text).toBe(
      `${LDIF.replace('back_mdb\n', '$&olcModuleLoad: refint\n')
        .replace('{1}to', '{2}to')
        .replace('# The rest.', 'olcAccess: {1}to attrs=sn by * none\n$&')}
dn: olcOverlay={0}refint,${MAIN_DN}
objectClass: olcRefintConfig
olcOverlay: {0}refint
olcRefintAttribute: member
`,
    );
  });

  test('keeps CRLF, and copes with a last line that has no end', () => {
    const { text } = patch(
      { 'config.ldif': LDIF.trimEnd().replaceAll('\n', '\r\n') },
      modify('add: olcAccess\nolcAccess: to attrs=sn by * none'),
    );
    expect(text).toBe(`${LDIF}olcAccess: {2}to attrs=sn by * none\n`.replaceAll('\n', '\r\n'));
  });

  test('spells out a default that the change has altered', () => {
    const config = loadConfigFromText(HEAD, '2.4');
    const monitor = `${LOAD_REFINT.replace('refint', 'back_monitor')}\ndn: olcDatabase=monitor,cn=config\nobjectClass: olcDatabaseConfig\n`;
    const reload = ([main]) => loadConfigFromText(main.text, '2.4');
    expect(patchConfig(config, [sourceFromText('change.ldif', monitor)], { reload }).result.text).toContain(
      'directory /data\nmonitoring off\n',
    );
  });

  test('changes the included file that holds a rule', () => {
    const { text, files } = patch(
      { 'slapd.conf': `${HEAD}include rules.conf\n`, 'rules.conf': RULES },
      INSERT,
    );
    const rules = RULES.replace('# The rest.', 'access to attrs=sn\n  by * none\n$&');
    expect(files.map((file) => file.text)).toEqual([`${HEAD}include rules.conf\n`, rules]);
    expect(text).toBe(HEAD + rules);
  });

  test('adds a line in place of the last one, and the config database if it gets a setting', () => {
    const change = modify('delete: olcAccess\n-\nadd: olcDbIndex\nolcDbIndex: cn eq');
    const password = modify('add: olcRootPW\nolcRootPW: secret', 'olcDatabase={0}config,cn=config');
    expect(patch({ 'slapd.conf': HEAD + RULES }, change, password).text).toBe(
      `${HEAD}# Passwords.\n# The rest.\nindex cn eq\n\ndatabase config\nrootpw secret\n`,
    );
  });

  test.each([
    ['fails', REFINT],
    ['is skipped by ldapmodify', `${INSERT}\nolcAccess: to * by * read\n`],
    ['needs another file', modify('replace: olcRootPW\nolcRootPW:< file:///secret')],
    ['is masked', modify('replace: olcRootPW\nolcRootPW: ********')],
    ['is no LDIF', 'access to * by * read\n'],
  ])('gives nothing if a record %s', (_, change) => {
    expect(patch({ 'config.ldif': LDIF }, INSERT.replace('sn', 'cn'), change)).toBeUndefined();
  });
});

test('a plan makes only the change of the file, and refuses one with a fault or with data', () => {
  const server = serverWith({ main: 'access to * by * read\nsizelimit 5' });
  const plan = (text) => planChanges(server, [sourceFromText('change.ldif', text)]);
  const change = modify('add: olcAccess\nolcAccess: {0}to attrs=cn by * none');
  expect(stepLines(plan(change))).toEqual([['add olcAccess: {0}to attrs=cn by * none']]);
  for (const other of [modify('delete: olcDbIndex'), 'dn: cn=main\nobjectClass: device\n'])
    expect(plan(`${change}\n${other}`)).toMatchObject({
      steps: [],
      refusals: [{ kind: 'invalid', file: 'change.ldif' }],
    });
});

describe('a draft', () => {
  const snapshot = (text) => ({
    mainPath: 'slapd.conf',
    release: '2.6',
    files: [sourceFromText('slapd.conf', text)],
  });

  test('has no hidden defaults, and takes a delete in its own spelling', () => {
    const change = `${modify('add: olcThreads\nolcThreads: 8', 'cn=config')}\n${modify('delete: olcAccess\nolcAccess: to * by dn="cn=A,o=main" read')}`;
    expect(pasteChange(snapshot(HEAD + RULES), change).draft.files[0].text).toBe(
      HEAD.replace('back_mdb\n', '$&threads 8\n') + RULES.replace(/access to \*.*\n/, ''),
    );
  });

  test('keeps the name of a pasted schema, also for the next change', () => {
    const schema = (name, number) =>
      `dn: cn=${name},cn=schema,cn=config\nobjectClass: olcSchemaConfig\nolcAttributeTypes: ( 1.3.6.1.4.1.32473.${number} NAME '${name}' SUP name )\n`;
    const { draft: first } = pasteChange(snapshot(HEAD), schema('acme', 1));
    const { draft: second } = pasteChange(first, schema('other', 2));
    expect(draftAsChangeFile(snapshot(HEAD), second, false).ldif.match(/^dn: .*/gm)).toEqual([
      'dn: cn={1}acme,cn=schema,cn=config',
      'dn: cn={2}other,cn=schema,cn=config',
    ]);
    expect(draftAsChangeFile(first, second, false).ldif).toMatch(
      /^dn: cn=\{2\}other,cn=schema,cn=config\nchangetype: add/,
    );
  });

  test('takes the delete of a default that a pull leaves out', () => {
    expect(pasteChange(snapshot(HEAD), modify('delete: olcLastMod')).problems).toEqual([]);
  });

  test('gives a viewer no change that would overwrite a hidden secret', () => {
    const source = (id) => `syncrepl rid=${id} provider=ldap://a searchbase=o=main credentials=********\n`;
    const base = `${HEAD}rootdn o=main\n${source(1)}`;
    expect(() => draftAsChangeFile(snapshot(base), snapshot(base + source(2)), true)).toThrow(
      'Ask an editor',
    );
  });

  test('gives its change back without naming old values, also to a viewer', () => {
    const base = `${HEAD}rootdn o=main\nrootpw ********\nsizelimit 5\n${RULES}`;
    const { ldif } = draftAsChangeFile(
      snapshot(base),
      snapshot(base.replace('sizelimit 5', 'timelimit 9').replace('" read', '" search')),
      true,
    );
    expect(ldif.split('\n')).toEqual(
      expect.arrayContaining([
        'replace: olcAccess',
        'olcAccess: {0}to attrs=userPassword by anonymous auth',
        'delete: olcSizeLimit',
        'olcTimeLimit: 9',
      ]),
    );
    expect(ldif).not.toMatch(/olcRootPW|olcSizeLimit: 5/);
  });
});

test.each([
  [
    modify('replace: olcSizeLimit', 'olcDatabase={1}{{ KIND }},cn=config'),
    '{{ KIND }} looks like a placeholder',
  ],
  [
    "dn: cn=core,cn=schema,cn=config\nobjectClass: olcSchemaConfig\nolcAttributeTypes: ( 2.5.4.4 NAME 'sn' SUP name )\n",
    'This schema is already loaded, as cn={0}core,cn=schema,cn=config.',
  ],
])('the cause comes before what slapd notices: %#', (text, cause) => {
  expect(check(text).errors).toMatchObject([{ message: expect.stringContaining(cause) }]);
});
