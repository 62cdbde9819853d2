import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeText, encodeText } from '../decode';
import { decodeLdif } from '../ldif/decode';
import { formatEntry, formatLdifRecord } from '../ldif/write';
import { schemaWith } from '../schema/builtin';
import { maskSecretValues, secretUnlessHarmless } from '../secret-values';
import { fromBytes } from '../value';
import { loadDataset } from './dataset-load';

const schema = schemaWith('inetorgperson');
const TOP = 'dn: dc=example\nobjectClass: domain\ndc: example\n';
const CHILD = 'dn: cn=Renée €,dc=example\nobjectClass: person\ncn: Renée €\nsn: Doe\n';
const PLAIN = `${TOP}\n${CHILD}`;

function contents(text) {
  const { dataset, problems } = loadDataset(text, schema);
  return { problems, entries: dataset.entries.map((entry) => formatEntry(entry)) };
}

describe('LDIF as people save it', () => {
  const page = (entry) =>
    `# extended LDIF\n#\n# filter: (objectclass=*)\n#\n\n# a comment that\n  is folded\n${entry}\n# search result\nsearch: 2\nresult: 0 Success\ncontrol: 1.2.840.113556.1.4.319 false MAUCAQAEAA==\npagedresults: cookie=\n`;

  test.each([
    ['paged ldapsearch output', `Enter LDAP Password: ${page(TOP)}${page(CHILD)}\n# numResponses: 4\n`],
    ['a SASL banner', `SASL/EXTERNAL authentication started\nSASL username: cn=x\nSASL SSF: 0\n${PLAIN}`],
    ['a referral', `${TOP}\n# search reference\nref: ldap://other.example/dc=example??sub\n\n${CHILD}`],
    ['a version line', `version: 1\n${PLAIN}`],
    ['changetype: add', PLAIN.replace(/^dn: .*\n/gm, '$&changetype: add\n')],
    ['children before parents', `${CHILD}\n${TOP}`],
    ['spare blank lines', `\n\n${TOP}\n \n\t\n\n${CHILD}\n\n`],
    ['a separator of spaces', `${TOP} \n${CHILD}`],
    ['upper-case names', PLAIN.replace(/^\w+:/gm, (name) => name.toUpperCase())],
    ['spaces in DNs', PLAIN.replace(',dc=example', ' , DC = example')],
    [
      'base64 and folding',
      PLAIN.replace('sn: Doe', 'sn:: RG\n 9l').replace('objectClass: person', 'object\n Class:person'),
    ],
    ['CRLF and no last line end', PLAIN.replaceAll('\n', '\r\n').trimEnd()],
    ['computed attributes', `${TOP}entryDN: dc=example\nhasSubordinates: TRUE\n\n${CHILD}`],
  ])('%s', (_, text) => {
    expect(contents(text)).toEqual({ problems: [], entries: contents(PLAIN).entries });
  });

  test.each(['utf-8', 'utf-8-bom', 'utf-16le', 'utf-16be', 'utf-16le-bom', 'utf-16be-bom', 'windows-1252'])(
    '%s',
    (encoding) => {
      expect(decodeText(encodeText(PLAIN, encoding)).value).toEqual({ text: PLAIN, encoding });
    },
  );

  test('one line in Windows-1252 leaves the others UTF-8, and is pointed out', () => {
    const bytes = new Uint8Array([
      ...encodeText('cn: é\r', 'utf-8-bom'),
      ...encodeText('sn: ü€\r', 'windows-1252'),
    ]);
    expect(decodeLdif(bytes).value).toMatchObject({ text: 'cn: é\nsn: ü€\n', warning: { line: 2 } });
  });

  test('a binary file is refused with its line', () => {
    expect(decodeText(new Uint8Array([97, 10, 98, 99, 0, 100, 101, 102])).error.message).toContain(
      'line 2 holds binary data',
    );
  });

  test('an export that hit a limit is marked as partial', () => {
    const { dataset, problems } = loadDataset(`${TOP}\nsearch: 2\nresult: 4 Size limit exceeded\n`, schema);
    expect(dataset.isPartial).toBe(true);
    expect(problems).toMatchObject([{ line: 6, severity: 'warning' }]);
  });
});

test.each([
  [`${TOP}no colon\n`, 4, 'Expected `name: value`'],
  [`${TOP}description:: ???\n`, 4, 'not valid base64'],
  [`${TOP}jpegPhoto:< file:///photo.jpg\n`, 4, 'never read'],
  [`${TOP}\ncn: x\nsn: y\n`, 5, 'Expected `dn:`'],
  [`${TOP}${CHILD}`, 4, 'A blank line must stand'],
  [`${TOP}\n${TOP}`, 5, 'already stands on line 1'],
  ['dn: cn=Doe, Jane,dc=example\n', 1, 'write `,` as `\\,`'],
  ['dn: dc=example\nchangetype: delete\n', 1, 'entries, not changes'],
])('a malformed file gives the line and the cause: %j', (text, line, cause) => {
  expect(contents(text).problems).toMatchObject([
    { line, severity: 'error', message: expect.stringContaining(cause) },
  ]);
});

test('an entry gets its naming value and structural class, and keeps what the schema lacks', () => {
  const { entries, problems } = contents(
    'dn: CN=a\\,b,x-site=A\nobjectClass: person\nobjectClass: mine\nshoeSize: 9\n',
  );
  expect(entries).toEqual([
    'dn: cn=a\\2Cb,x-site=A\nobjectClass: person\nobjectClass: mine\nshoeSize: 9\nstructuralObjectClass: person\ncn: a,b\n',
  ]);
  expect(problems.map(({ line, severity }) => [line, severity])).toEqual([
    [2, 'warning'],
    [4, 'warning'],
  ]);
});

test('the tree is walked in load order, across gaps', () => {
  const dns = ['ou=b,o=x', 'o=x', 'cn=deep,ou=gap,o=x', 'ou=a,o=x', 'cn=c,ou=b,o=x', 'o=y'];
  const { dataset } = loadDataset(dns.map((dn) => `dn: ${dn}\n`).join('\n'), schema);
  const walk = (base, scope) => dataset.walk(base, scope).map(({ dn }) => dn);
  expect(walk('o=x', 'sub')).toEqual(['o=x', 'ou=b,o=x', 'cn=deep,ou=gap,o=x', 'ou=a,o=x', 'cn=c,ou=b,o=x']);
  expect(walk('o=x', 'one')).toEqual(['ou=b,o=x', 'ou=a,o=x']);
  expect(walk('ou=b,o=x', 'children')).toEqual(['cn=c,ou=b,o=x']);
  expect(walk('ou=gap,o=x', 'base')).toEqual([]);
  expect(dataset.roots.map(({ dn }) => dn)).toEqual(['o=x', 'cn=deep,ou=gap,o=x', 'o=y']);
});

test('any value is read back as it was written, and any text loads without a throw', () => {
  const value = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 200 }),
    fc.uint8Array({ maxLength: 200 }).map(fromBytes),
  );
  fc.assert(
    fc.property(value, (given) => {
      const [entry] = loadDataset(formatLdifRecord('o=x', [['audio', given]]), schema).dataset.entries;
      expect(entry.attributes[0].values).toEqual([given]);
      loadDataset(`dn: ${given}\n${given}`, schema);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('masking keeps the lines and the number of values, and no secret', () => {
  const secret = [
    'userPassword: {SSHA}s3cret\n s3cret',
    `USERPASSWORD:: ${btoa('s3cret')}`,
    '# userPassword: s3cret\n s3cret',
    'sambaNTPassword: s3cret',
    'pin: s3cret',
    'reqMod: userPassword:= s3cret',
    'userPassword s3cret',
    '\nuserPassword: s3cret\nuserPassword: s3cret',
  ];
  const withPin = schemaWith('inetorgperson');
  withPin.addAttributeType("( 1.2.3 NAME 'pin' SUP userPassword )");
  const text = `${CHILD}${secret.join('\n')}\n`;
  const masked = maskSecretValues(text, secretUnlessHarmless(withPin));
  expect(masked).not.toMatch(/s3cret|czNjcmV0/);
  expect(masked.split('\n')).toHaveLength(text.split('\n').length);
  expect(contents(masked).entries[0]).toContain(
    'sn: Doe\nuserPassword: {SSHA}hidden-1\nuserPassword: {MASKED}hidden-2\n',
  );
});
