import { expect, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { pathProblem } from './limits';
import { guessMainPath, roleOfFile, sharedFolder } from './uploaded-files';

test.each([
  ['slapd.conf', 'database mdb\n', 'configuration'],
  ['backup.ldif', 'dn: cn=config\nobjectClass: olcGlobal\n', 'configuration'],
  ['cn=config/olcDatabase={1}mdb.ldif', '# CRC32\ndn: olcDatabase={1}mdb\n', 'configuration'],
  ['local.ldif', 'dn: cn=local,cn=schema,cn=config\r\n', 'configuration'],
  ['export.txt', '# extended LDIF\n\ndn: dc=example,dc=com\n', 'dataset'],
  ['encoded.ldif', 'dn:: ZGM9ZXhhbXBsZQ==\n', 'dataset'],
  ['server.key', '-----BEGIN RSA PRIVATE KEY-----\n', 'private key'],
])('%s is told by its content', (path, head, role) => {
  expect(roleOfFile(path, head)).toBe(role);
});

test('only whole shared folders are trimmed', () => {
  expect(sharedFolder(['etc/ldap/slapd.conf', 'etc/ldap/schema/a.schema'])).toBe('etc/ldap/');
  expect(sharedFolder(['ldap/a', 'ldap2/a'])).toBe('');
});

test.each([
  [{ 'acl.conf': 'access to * by * read', 'old/slapd.conf': '', 'slapd.conf': '' }, 'slapd.conf'],
  [{ 'db.conf': 'database mdb', 'prod.conf': 'include db.conf' }, 'prod.conf'],
  [{ 'cn=config/cn=schema.ldif': 'dn: cn=schema', 'cn=config.ldif': 'dn: cn=config' }, 'cn=config.ldif'],
])('the main file of %j', (files, main) => {
  expect(guessMainPath(Object.entries(files).map(([path, text]) => sourceFromText(path, text)))).toBe(main);
});

test.each(['../up', '/etc/passwd', 'a//b', 'a\\b', 'line\nbreak', ''])(
  '%j is no path of a workspace',
  (path) => {
    expect(pathProblem(path)).toMatch(/path/);
  },
);
