import { expect, test } from 'vitest';
import { parseLdif } from '@/lib/ldap/ldif/read';
import { run, runOrThrow } from '@/testing/process';
import { RELEASE, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { loadConfigFromText } from '../load';
import { convertConfig } from './convert';

const TEXT = '1.3.6.1.4.1.1466.115.121.1.15';
const MANY = Array.from({ length: 150 }, (_, index) => `ownNumber${index}`);
const SCHEMA = `# A comment
objectIdentifier own 1.3.6.1.4.1.32473.7
objectIdentifier own 1.3.6.1.4.1.32473.7
objectidentifier\townClass\town:2
ldapsyntax ( 1.3.6.1.4.1.32473.7.9 DESC 'Own text' X-SUBST '${TEXT}' )
attributetype ( own:1.1
\tNAME ( 'ownSize' 'ownAlias' )
\tDESC 'Größe  in "Zoll" # 日本語, a \\27quote\\27'
\tEQUALITY caseIgnoreMatch SYNTAX ${TEXT}{64} )

# Between two
objectclass ( ownClass:1 NAME 'ownPerson' SUP top AUXILIARY MUST uid MAY ( mail $ ownSize ) )
attributetype ( own:1.2 NAME 'ownLong' DESC '${'längere Wörter '.repeat(60)}' SUP name )
attributetype ( own:1.3 NAME 'ownInch' DESC 'a 5" disk' SUP name )
${MANY.map((name, index) => `attributetype ( own:3.${index} NAME '${name}' SUP name )`).join('\n')}
objectclass ( ownClass:2 NAME 'ownMany' SUP ownPerson AUXILIARY MAY ( ${MANY.join(' $\n  ')} ) )
ditcontentrule ( 2.5.6.6 NAME 'ownRule' AUX ownPerson )
`;

const convert = (text, path, to, name) => convertConfig(loadConfigFromText(text, RELEASE, path), to, name);

/** The definitions that a server publishes after it has included one text and been sent another. */
function published(included, added) {
  return withSlapdFolder(async (folder) => {
    const include = `include ${folder.write('own.schema', included)}\n`;
    folder.writeConfig(`${configPreamble(undefined, [])}${include}database config\nrootpw secret\n`);
    const slapd = await folder.start();
    try {
      const bind = ['-x', '-H', slapd.url, '-D', 'cn=config', '-w', 'secret'];
      if (added)
        expect(await run('ldapadd', bind, { input: added })).toMatchObject({ status: 0, stderr: '' });
      const { stdout } = await runOrThrow('ldapsearch', [...bind, '-LLL', '-sbase', '-bcn=Subschema', '+']);
      const values = parseLdif(stdout).records[0].lines.map(({ value }) => String(value));
      return values.filter((value) => /'own/i.test(value)).sort();
    } finally {
      await slapd.stop();
    }
  });
}

test('a schema means the same to slapd as an added entry, and as a file again', async () => {
  const ldif = convert(SCHEMA, 'etc/own.schema', 'cn-config');
  expect(ldif.text).toMatch(/^dn: cn=own,cn=schema,cn=config\nobjectClass: olcSchemaConfig\ncn: own\n/);
  const back = convert(ldif.text, 'own.ldif', 'slapd.conf');
  expect([...ldif.notes, ...back.notes]).toEqual([]);
  const expected = await published(SCHEMA);
  expect(expected).toHaveLength(MANY.length + 8);
  expect(await published('', ldif.text)).toEqual(expected);
  expect(await published(back.text)).toEqual(expected);
});

test('a schema file of slapd.d loses its numbers and operational attributes', () => {
  const stored = `# CRC32 0\ndn: cn={4}own\nobjectClass: olcSchemaConfig\ncn: {4}own
olcObjectIdentifier: {0}own 1.2\nstructuralObjectClass: olcSchemaConfig\n`;
  expect(convert(stored, 'cn={4}own.ldif', 'cn-config', 'site').text).toBe(
    'dn: cn=site,cn=schema,cn=config\nobjectClass: olcSchemaConfig\ncn: site\nolcObjectIdentifier: own 1.2\n',
  );
});
