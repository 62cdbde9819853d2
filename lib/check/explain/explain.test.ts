import { describe, expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { SUFFIX, person } from '@/testing/simulator/company';
import { companySimulator } from '@/testing/simulator/simulator';
import { explain } from './explain';
import { MESSAGES } from './messages/all';

const explained = (text, site = {}) => explain(text, { release: '2.6', ...site });
const idsOf = (text) => explained(text).explanations.map(({ id }) => id);

function only(text, site?) {
  const { explanations } = explained(text, site);
  expect(explanations, text).toHaveLength(1);
  return explanations[0];
}

describe('the list of messages', () => {
  test('has each id once', () => {
    const ids = MESSAGES.map(({ message }) => message.id);
    expect(ids).toEqual([...new Set(ids)]);
    const known = [...ids, ...MESSAGES.map(({ subject }) => subject)];
    expect(
      MESSAGES.flatMap(({ message }) => message.follows ?? []).filter((id) => !known.includes(id)),
    ).toEqual([]);
  });

  test('has no wording that an earlier one hides, and words each in whole sentences', () => {
    const config = loadConfigFromText('database mdb\nsuffix o=x\n', '2.6');
    for (const { message } of MESSAGES.filter(({ message: { when, results } }) => !when && !results))
      for (const wording of message.wordings)
        for (const site of [{}, { config }]) {
          const { id, cause, possible, advice } = only(wording.replace(/\{\w+\}/g, '7'), site);
          expect(id, wording).toBe(message.id);
          for (const text of [cause, advice, ...possible])
            expect(text).toMatch(/^(?!.*(undefined|NaN|``)).*[.?]$/);
        }
  });
});

describe('a message behind a wrapper', () => {
  const TEXT = "attribute 'mail' not allowed";
  test.each([
    ['CRLF', `ldap_add: Object class violation (65)\r\n\tadditional info: ${TEXT}\r\n`],
    ['one line', `ldap_add: Object class violation (65) additional info: ${TEXT}`],
    ['Compose', `ldap_1  | ldap_add: Object class violation (65)\nldap_1  | \tadditional info: ${TEXT}`],
    [
      'colours',
      `\x1b[31mldap_add: Object class violation (65)\x1b[0m\n> additional info: ${TEXT.replace(/'(\w+)'/, '‘$1’')}`,
    ],
    ['journald', `Jan 02 09:00:00 ldap slapd[7]: conn=1 op=1 RESULT tag=105 err=65 text=${TEXT}`],
    [
      "Docker's JSON",
      JSON.stringify({ log: `6b2d65c2 conn=1 op=1 RESULT tag=105 err=65 text=${TEXT}\n`, stream: 'stderr' }),
    ],
    [
      'Ansible',
      `fatal: [a]: FAILED! => ${JSON.stringify({ rc: 65, stderr: `ldap_add: Object class violation (65)\n\tadditional info: ${TEXT}` })}`,
    ],
    [
      'python-ldap',
      `ldap.OBJECT_CLASS_VIOLATION: {'msgtype': 105, 'result': 65, 'desc': 'Object class violation', 'info': "${TEXT}"}`,
    ],
    ['older python-ldap', `{'info': "${TEXT}", 'desc': 'Object class violation'}`],
    [
      'Java',
      `javax.naming.directory.SchemaViolationException: [LDAP: error code 65 - ${TEXT}]; remaining name 'cn=a'`,
    ],
    ['Go', `LDAP Result Code 65 "Object Class Violation": ${TEXT}`],
    ['ldapjs', `ObjectclassViolationError: ${TEXT}`],
  ])('%s', (_, text) => {
    expect(only(text)).toMatchObject({
      id: 'attribute-not-allowed',
      message: `Object class violation (65): ${TEXT}`,
    });
  });

  test.each([
    [
      'PHP Warning:  ldap_bind(): Unable to bind to server: Invalid credentials in /var/www/login.php',
      'invalid-credentials',
    ],
    ['Size limit exceeded', 'size-limit'],
    ['err=49', 'invalid-credentials'],
    [
      'Execution of "ldapadd -f /tmp/x" returned 247: ldapadd: invalid format (line 4) entry: "o=x"',
      'ldif-format',
    ],
    ['[LDAP: error code 49 - 80090308: LdapErr: DSID-0C09044E, data 52e]', 'other-server'],
    ['*** /container/run/startup/slapd failed with status 68', 'start-script-failed'],
    [
      "ch_calloc of 1073741816 elems of 664 bytes failed\nslapd: ch_malloc.c:107: ch_calloc: Assertion `0' failed.",
      'descriptor-limit-too-high',
    ],
  ])('%s', (text, id) => expect(idsOf(text)).toEqual([id]));

  test.each([
    'Connection timed out',
    'mkdir: /etc/ldap/x already exists',
    'SyntaxError: invalid syntax',
    'x509: certificate error',
    '',
  ])('"%s" is not taken for one', (text) => expect(idsOf(text)).toEqual([]));
});

describe('several messages', () => {
  test('fold what follows from an error, count repeats once, and name what is left', () => {
    const failure =
      'slap_client_connect: URI=ldap://a DN="cn=r" ldap_sasl_bind_s failed (49)\ndo_syncrepl: rid=001 rc 49 retrying';
    const { explanations, unrecognised, notes } = explained(
      `slapd starting\n<= mdb_equality_candidates: (uid) not indexed\n${failure}\nbackup done\nldap_add: Already exists (68)\n${failure}\nslapd stopped.`,
    );
    expect(explanations.map(({ id, severity, lines }) => [id, severity, lines])).toEqual([
      ['consumer-cannot-bind', 'error', [3, 4, 7, 8]],
      ['entry-exists', 'error', [6]],
      ['not-indexed', 'notice', [2]],
    ]);
    expect([unrecognised, notes]).toEqual([[5], ['Not recognised: line 5.']]);
  });

  test.each([
    [
      'a terminal',
      'adding new entry "o=a"\n\nadding new entry "o=b"\nldap_add: Already exists (68)\n\nadding new entry "o=c"',
    ],
    ['one line', 'adding new entry "o=a"  adding new entry "o=b" ldap_add: Already exists (68)'],
    ['a pipe', 'ldap_add: Already exists (68)\nadding new entry "o=a"\n\nadding new entry "o=b"\n'],
    [
      'Ansible',
      JSON.stringify(
        {
          stderr: 'ldap_add: Already exists (68)',
          stdout: 'adding new entry "o=a"\n\nadding new entry "o=b"',
        },
        null,
        1,
      ).replace(/\n/g, ''),
    ],
  ])('the entry that failed is found as %s orders them', (_, text) => expect(only(text).dn).toBe('o=b'));

  test('a pasted record names its unknown class', () => {
    const text =
      'dn: cn=p,o=x\nobjectClass: device\nobjectClass: pwdPolicy\ncn: p\nldap_add: Invalid syntax (21)\n\tadditional info: objectClass: value #1 invalid per syntax';
    expect(only(text).cause).toMatch(/`pwdPolicy`.*the module ppolicy.*In 2.4.*ppolicy.schema/);
  });

  test('the identity that the tool printed settles a refusal', () => {
    const text =
      'SASL username: gidNumber=0+uidNumber=0,cn=peercred,cn=external,cn=auth\nadding new entry "o=a"\nldap_add: Insufficient access (50)\n\tadditional info: no write access to parent';
    expect(only(text)).toMatchObject({
      cause: expect.stringContaining('It used `-Y EXTERNAL`'),
      possible: [],
    });
  });

  test('an attribute that no class lists is put down to the schema', () => {
    const config = loadConfigFromText("attributetype ( 1.1.1 NAME 'flag' SUP name )\n", '2.6');
    expect(only("attribute 'flag' not allowed", { config })).toMatchObject({
      cause: expect.stringContaining('no class in it lists'),
      places: [{ line: 1 }],
    });
  });

  test('an error is not lost in an unrelated one before it', () => {
    expect(idsOf("Entry (o=a), attribute 'mail' not allowed\nldap_add: Already exists (68)")).toEqual([
      'attribute-not-allowed',
      'entry-exists',
    ]);
  });

  test('only the first fifty are explained', () => {
    const { explanations, notes } = explained(
      Array.from({ length: 60 }, (_, at) => `overlay "o${at}" not found`).join('\n'),
    );
    expect([explanations.length, notes]).toEqual([50, ['Only the first 50 are explained.']]);
  });
});

describe('with a cn=config', () => {
  const config = loadConfigFromText(
    `dn: cn=config
objectClass: olcGlobal
cn: config

dn: olcDatabase={1}mdb,cn=config
objectClass: olcMdbConfig
olcDatabase: {1}mdb
olcSuffix: o=x
olcDbDirectory: /tmp
olcRootDN: cn=admin,o=x
olcAccess: {0}to attrs=userPassword by anonymous auth
olcAccess: {1}to * by users raed
olcSyncrepl: rid=7 provider=ldap://a searchbase=o=x credentials=hunter2
`,
    '2.6',
    'config.ldif',
  );

  test("a value's line is found by its entry and index", () => {
    const text =
      'olcAccess: value #1: expecting <access> got "raed".\nconfig error processing olcDatabase={1}mdb,cn=config: <olcAccess> handler exited with 1';
    expect(only(text, { config }).places).toEqual([
      {
        file: 'config.ldif',
        line: 12,
        text: 'olcAccess: {1}to * by users raed',
        remark: expect.stringContaining('raed'),
      },
    ]);
  });

  test('a database that is not there is set beside those that are', () => {
    const text =
      'modifying entry "olcDatabase={2}hdb,cn=config"\nldap_modify: No such object (32)\n\tmatched DN: cn=config';
    expect(only(text, { config })).toMatchObject({
      cause: 'The server has no database `{2}hdb`. It has `{1}mdb`.',
      possible: [],
    });
  });

  test("a consumer's line is found by its rid, without its password", () => {
    const { places } = only('do_syncrepl: rid=007 rc -1 retrying', { config });
    expect(places).toMatchObject([{ line: 13 }]);
    expect(places[0].text).not.toContain('hunter2');
  });
});

describe('a logged refusal', () => {
  const simulator = companySimulator(
    'access to attrs=userPassword by anonymous ssf=128 auth\naccess to * by self peername.ip=10.0.0.7 write by users read',
  );
  const site = { config: simulator.server.config, simulator };
  const ANN = person('ann');

  test('a modification by EXTERNAL gets its path, though the tool names no attribute', () => {
    const root = 'gidNumber=0+uidNumber=0,cn=peercred,cn=external,cn=auth';
    const text = `SASL username: ${root}\nldap_modify: Insufficient access (50)\nmodifying entry "${ANN}"`;
    expect(only(text, site)).toMatchObject({
      path: { outcome: 'reproduced', question: { as: root } },
      advice: expect.stringContaining('-Y EXTERNAL'),
      notes: expect.arrayContaining([expect.stringContaining('does not say which attribute')]),
    });
  });

  test.each([
    'slapd: line 0: unknown attr "userPasswordby" in to clause',
    'ldap_delete: Operation not allowed on non-leaf (66)\n\tadditional info: subordinate objects must be deleted first',
  ])('%s needs no note', (text) => {
    expect(only(text, site).notes).toEqual([]);
  });
  const modify = `conn=1 op=1 MOD dn="${ANN}"\nconn=1 op=1 MOD attr=sn\nconn=1 op=1 RESULT tag=103 err=50 text=`;
  const from = (address) =>
    `conn=1 fd=9 ACCEPT from IP=${address}:5 (IP=0.0.0.0:389)\nconn=1 op=0 BIND dn="${ANN}" mech=SIMPLE ssf=0\n`;

  test('is asked with its bind and its address', () => {
    expect(only(from('10.0.0.8') + modify, site)).toMatchObject({
      possible: [],
      notes: [],
      path: { outcome: 'reproduced', summary: expect.stringContaining('"by users read" on line 11') },
    });
  });

  test('says so if the simulator would allow it', () => {
    const { path, notes } = only(from('10.0.0.7') + modify, site);
    expect([path.outcome, notes]).toEqual([
      'not-reproduced',
      [expect.stringContaining('does not refuse this')],
    ]);
  });

  test('says what the log lacks', () => {
    expect(only(modify, site).notes).toEqual([
      expect.stringContaining('lacks the bind'),
      expect.stringContaining('lacks the ACCEPT'),
    ]);
    expect(only(modify.split('\n')[2], site).notes).toEqual([expect.stringContaining('lacks the request')]);
    expect(only(modify).notes).toEqual([expect.stringContaining('With the configuration')]);
  });

  test('a failed bind is put down to the rules or to the password, by its TLS', () => {
    const bind = `conn=1 op=0 BIND dn="${ANN}" method=128\nconn=1 op=0 RESULT tag=97 err=49 text=`;
    const accept = 'conn=1 fd=9 ACCEPT from IP=10.0.0.7:5 (IP=0.0.0.0:636)\n';
    expect(only(accept + bind, site).path.outcome).toBe('reproduced');
    const { notes } = only(`${accept}conn=1 fd=9 TLS established tls_ssf=256 ssf=256\n${bind}`, site);
    expect(notes).toEqual([expect.stringContaining('the right password is accepted')]);
  });

  test('no secret is repeated', () => {
    const { explanations } = explained(
      `$ ldapadd -x -D cn=admin,${SUFFIX} -w hunter2
ldap_add: Other (e.g., implementation specific) error (80)
\tadditional info: something new about hunter2
slapd.conf: line 3: unknown directive <hunter2> inside backend database definition.
slapd.conf: line 4: Error: parse_syncrepl_line: unable to parse "hunter2"
slapd.conf: line 5: expecting <access> got "{SSHA}hunter2hunter2"
conn=1 op=0 SRCH base="${SUFFIX}x" scope=2 deref=0 filter="(userPassword=hunter2)"
conn=1 op=0 SEARCH RESULT tag=101 err=32 nentries=0 text=`,
      site,
    );
    expect(explanations).toHaveLength(5);
    expect(JSON.stringify(explanations)).not.toContain('hunter2');
  });
});

// Quadratic work on any of these would pass the test's time limit.
test.each([
  'a',
  ' ',
  '"',
  '\\',
  '<',
  'x: line ',
  'conn=1 op=1 SRCH attr=a\n',
  'ldap_add: Already exists (68)\n',
  'adding new entry "a"\n',
])('half a megabyte of %j is read', (piece) =>
  expect(explained(piece.repeat(500_000 / piece.length)).explanations.length).toBeLessThan(2),
);
