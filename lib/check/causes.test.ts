import { describe, expect, test } from 'vitest';
import { applyEdits } from '@/lib/config/edits';
import { loadConfigFromText } from '@/lib/config/load';
import { checkConfig } from './check';

const check = (text, listeners) => checkConfig(loadConfigFromText(text, '2.6'), listeners);
const withCode = (text, wanted) => check(text).filter(({ code }) => code === wanted);
const errors = (text) => check(text).filter(({ severity }) => severity === 'error');
const fixed = (text, { fixes }) => applyEdits(text, fixes[0].edits);

const CONF = 'include core.schema\nmoduleload back_mdb\ndatabase mdb\nsuffix dc=x\nrootdn cn=a,dc=x\n';
const top = (lines) => `dn: cn=config\nobjectClass: olcGlobal\n${lines}\n`;
const frontend = (lines) =>
  `\ndn: olcDatabase={-1}frontend,cn=config\nobjectClass: olcDatabaseConfig\nobjectClass: olcFrontendConfig\n${lines}\n`;
const database = (lines) =>
  `dn: olcDatabase={1}mdb,cn=config\nobjectClass: olcMdbConfig\nolcSuffix: dc=x\nolcRootDN: cn=a,dc=x\nolcDbDirectory: /d\n${lines}\n`;
const schema = (lines) => `dn: cn=own,cn=schema,cn=config\nobjectClass: olcSchemaConfig\n${lines}\n`;

describe('placeholders', () => {
  test.each([
    ...[
      '$BASE',
      '$base_dn',
      '${BASE}',
      '$(BASE)',
      'SITE_BASE',
      'BASEDN',
      '{{ base }}',
      '<%= @base %>',
      '@BASE@',
    ],
    ...['%BASE%', '%{base}', '__BASE__', '<your-domain>', '{base_dn}'],
  ])('%s is named as the cause of its error', (placeholder) => {
    expect(errors(`${CONF}access to dn.subtree="ou=a,${placeholder}" by * read\n`)).toMatchObject([
      { message: expect.stringContaining(`${placeholder} looks like a placeholder`) },
    ]);
  });

  test.each([
    'directory /data/$NAME',
    'updateref ldap://MASTER_HOST',
    'access to dn=cn=__NAME__,dc=x by * none',
  ])('%s is a warning where slapd takes it', (line) =>
    expect(withCode(CONF + line, 'template-placeholder')).toHaveLength(1),
  );

  test.each(['$ROOT_PW', 'ADMIN_PASSWORD', '{SSHA}<hash>'])('the password %s is not repeated', (password) => {
    expect(withCode(`${CONF}rootpw ${password}`, 'template-placeholder')).toMatchObject([
      { message: expect.stringMatching(/^This looks/) },
    ]);
  });

  test.each([
    'rootpw {CRYPT}$6$SALT_X$ABC/$DEF',
    'rootpw {SSHA}AbCd0123AbCd0123AbCd0123AbCd0123',
    'TLSCipherSuite TLS_AES_256_GCM_SHA384',
    'access to dn.regex="^uid=([^,]+),dc=x$" by dn.regex="^uid=$1,dc=x$$" write by dn.exact,expand="cn=${1}" read',
    'access to * by group="cn=APP_ADMINS,dc=x" reed',
    "attributetype ( 1.2.3 NAME 'a' DESC 'a <thing> in $HOME' SUP name )\nobjectclass ( 1.2.4 MAY (cn $SN) )",
  ])('%s has none', (line) => {
    expect(check(CONF + line).filter(({ message }) => message.includes('placeholder'))).toEqual([]);
  });
});

describe('quotes', () => {
  test.each([
    database('olcAccess: to * by dn="uid=ann,dc=x write by self read'),
    database('olcAccess: to * by dn=uid=ann,dc=x" write by * none'),
    database('olcSyncrepl: rid=1 provider=ldaps://a searchbase=dc=x credentials="a b scope=sub'),
    `${CONF}access to * by dn="uid=a,o=y write by dn="uid=b,o=y read by * none`,
  ])('an argument that swallows the next is named, and not blamed otherwise: %#', (text) => {
    expect(withCode(text, 'unclosed-quote')).toMatchObject([{ severity: 'warning' }]);
    expect(withCode(text, 'outside-suffix')).toEqual([]);
  });

  test('closed quotes around spaces are fine', () => {
    const line =
      'olcSyncrepl: rid=1 provider=ldaps://a searchbase="dc=x" retry="5 5 60 +" filter="(cn=a by b)"';
    expect(withCode(database(line), 'unclosed-quote')).toEqual([]);
  });

  test.each([
    [database('olcLimits: dn="cn=a,dc=x size=5'), 'A double quote is never closed'],
    [database('olcAccess: to * by dn=“cn=a,dc=x” read'), 'typographic quotes'],
    [database("olcAccess: to * by dn='cn=a,dc=x' read"), 'Single quotes do not quote'],
    ["attributetype ( 1.2.3 NAME 'a' DESC 'Ann's' SUP name )", 'apostrophe'],
  ])('an error names its quote: %#', (text, cause) => expect(errors(text)[0].message).toContain(cause));
});

test('an error names a no-break space', () => {
  expect(errors(`${CONF}access to *\u00a0by * read`)[0].message).toContain('no-break space');
});

test('an option that a lost space joins to a password does not show it', () => {
  const text = database('olcSyncrepl: provider=ldaps://a searchbase=dc=x rid=1\n credentials=hunter2');
  expect(errors(text)).toMatchObject([{ message: expect.not.stringContaining('hunter2') }]);
});

describe('a slip in the arguments', () => {
  test.each([
    [`${CONF}index cn, sn eq`, 'beside the comma'],
    [`${CONF}index cn eq, sub`, 'beside the comma'],
    [database('olcDbIndex: cn , sn eq'), 'beside the comma'],
    [database('olcDbIndex: index cn eq'), 'keyword of slapd.conf'],
    [database('olcAccess: access to * by * read'), 'starts with "to"'],
    [database('olcAccess: {0}access to * by * read'), 'starts with "to"'],
    [database('olcAccess: * by * read'), 'starts with "to"'],
    [`${CONF}updatedn cn=a, dc=x`, 'double quotes'],
  ])('is the one error, and its fix mends it: %#', (text, cause) => {
    expect(errors(text)).toMatchObject([{ message: expect.stringContaining(cause) }]);
    expect(errors(fixed(text, errors(text)[0]))).toEqual([]);
  });
});

test.each([
  [`include core.schema\nattributetype ( 1.2.3 NAME 'sn' SUP name )`, 'in the schema core.'],
  [
    ['one', 'two']
      .map((name) => schema("olcAttributeTypes: ( 1.2.3 NAME 'a' SUP name )").replace('own', name))
      .join('\n'),
    'in the schema one',
  ],
  [`attributetype ( 1.2.3 NAME 'cn' SUP name )`, 'by slapd itself'],
  [`attributetype ( 1.2.3 NAME 'a' SUP name )\nattributetype ( 1.2.4 NAME 'a' SUP name )`, 'in slapd.conf'],
  [
    schema("olcAttributeTypes: ( 1.2.3 NAME 'a' SUP name )\nolcAttributeTypes: ( 1.2.4 NAME 'a' SUP name )"),
    'in the schema own',
  ],
])('a duplicate definition says where the first one is: %#', (text, origin) => {
  expect(errors(text)).toMatchObject([{ message: expect.stringContaining(`is already defined ${origin}`) }]);
});

describe('folding', () => {
  test.each([
    [
      schema("olcAttributeTypes: ( 1.2.3 NAME 'a' SYNTAX 1.3.6.1.4.1.\n  1466.115.121.1.15 )"),
      'a space too many',
    ],
    [
      schema("olcAttributeTypes: ( 1.2.3 NAME 'a' SUP name EQUALITY caseIgnoreMatch\n SINGLE-VALUE )"),
      'A space is lost',
    ],
    [database('olcAccess: to attrs=userPassword\n by self write\n by anonymous auth'), 'A space is lost'],
    ['dn: cn=config\nchangetype: modify\nadd: olcLogLevel\nolcLogLevel: stats\n sync\n', 'A space is lost'],
    [schema("attributeType: ( 1.2.3 NAME 'a' SUP name )"), 'is written olcAttributeTypes'],
    [schema("objectClass: ( 1.2.3 NAME 'a' AUXILIARY )"), 'olcObjectClasses'],
    [database('index: cn eq'), 'is written olcDbIndex'],
    [`${CONF}olcDbIndex: cn eq`, 'is written index'],
  ])('the one error names its cause, and its fix mends it: %#', (text, cause) => {
    expect(errors(text)).toMatchObject([{ message: expect.stringContaining(cause) }]);
    expect(errors(fixed(text, errors(text)[0]))).toEqual([]);
  });

  test('a fold is not blamed for a typing error beside it', () => {
    expect(errors(database('olcAccess: to * by self\n  reed'))[0].message).toMatch(/^Expected/);
  });

  test.each([
    database('olcSyncrepl: rid=1 provider=ldaps://a searchbase=dc=x credentials=secret\n type=refreshOnly'),
    database(' olcDbMaxSize: 100000000'),
  ])('what slapd takes, but not as meant, is a warning: %#', (text) => {
    const [found, ...others] = withCode(text, 'folded-line');
    expect([found.severity, others, withCode(fixed(text, found), 'folded-line')]).toEqual([
      'warning',
      [],
      [],
    ]);
  });
});

describe('patterns', () => {
  const mapping = (pattern) => top(`olcAuthzRegexp: "${pattern}" cn=a`);
  const PEER = 'cn=peercred,cn=external,cn=auth';

  test.each([
    [`gidNumber=0+uidNumber=0,${PEER}`, 'is not escaped'],
    [`gidNumber=([0-9]+)+uidNumber=0,${PEER}`, 'is not escaped'],
    [`gidNumber=0\\\\+uidNumber=0,${PEER}`, 'a backslash too many'],
    [`uidNumber=0\\+gidNumber=0,${PEER}`, 'gidNumber before uidNumber'],
    ['uid=*,cn=plain,cn=auth', 'A * repeats'],
    ['uid=host$,cn=plain,cn=auth', 'dollar sign'],
    ['uid=(.*), cn=plain, cn=auth', 'spaces after the commas'],
  ])('%s cannot match', (pattern, cause) => {
    expect(withCode(mapping(pattern), 'unescaped-character')).toMatchObject([
      { message: expect.stringContaining(cause) },
    ]);
  });

  test.each([`gidNumber=0\\+uidNumber=0,${PEER}`, `gidNumber=.+uidNumber=0,${PEER}`, '^([^,]+,)+cn=auth$'])(
    '%s can',
    (pattern) => expect(withCode(mapping(pattern), 'unescaped-character')).toEqual([]),
  );

  test('the fix makes a plus sign of it', () => {
    const text = mapping(`gidNumber=0+uidNumber=0,${PEER}`);
    expect(fixed(text, withCode(text, 'unescaped-character')[0])).toContain('gidNumber=0[+]uidNumber=0');
  });
});

test.each([
  [undefined, ['info']],
  [['ldap://one.example.com', 'ldapi:///'], []],
  [['ldap:///'], ['warning']],
  [['ldaps:///'], ['error']],
  [['ldap://one.example.com', 'ldap://two.example.com'], ['error']],
])('serverID URLs with the listeners %j give %j', (listeners, severities) => {
  const text = 'serverID 1 ldap://one.example.com\nserverID 2 ldap://two.example.com\n';
  expect(check(text, listeners).map(({ severity }) => severity)).toEqual(severities);
});

test('olcPasswordHash belongs in the frontend', () => {
  const module = '\ndn: cn=module,cn=config\nobjectClass: olcModuleList\nolcModuleLoad: pw-sha2\n';
  const moving = (severity) => [{ severity, message: expect.stringContaining('to the frontend') }];
  expect(check(top('olcPasswordHash: {SSHA}'))).toMatchObject(moving('warning'));
  expect(check(top('olcPasswordHash: {SSHA512}') + module)).toMatchObject(moving('error'));
  expect(check(top('') + module + frontend('olcPasswordHash: {SSHA512}'))).toEqual([]);
});

test('the frontend overrides the entry cn=config', () => {
  expect(
    check(top('olcSizeLimit: unlimited\nolcTimeLimit: 5') + frontend('olcSizeLimit: 500\nolcTimeLimit: 5')),
  ).toMatchObject([
    { code: 'repeated-setting', message: expect.stringContaining('overrides this with 500') },
  ]);
});

test('ppolicy_disable_write is named', () => {
  const text = `moduleload ppolicy\n${CONF}overlay ppolicy\nppolicy_disable_write `;
  expect([
    withCode(`${text}on`, 'aborts-on-write').length,
    withCode(`${text}off`, 'aborts-on-write').length,
  ]).toEqual([1, 0]);
});
