import { expect, test } from 'vitest';
import { snapshotOf } from '@/testing/console';
import { includedPaths, renameFile } from './renames';

test.each([
  ['acl.conf', 'rules.conf', 'include /etc/ldap/acl.conf\r\n', 'include /etc/ldap/rules.conf\r\n'],
  ['acl.conf', 'rules/all.conf', 'include\tacl.conf\n', 'include\trules/all.conf\n'],
  ['acl.conf', 'ldap/acl.conf', 'include /etc/ldap/acl.conf\n', 'include /etc/ldap/acl.conf\n'],
  ['a/acl.conf', 'b/acl.conf', 'include /etc/a/acl.conf\n', 'include /etc/b/acl.conf\n'],
  ['a/acl.conf', 'a/all.conf', 'include /etc/acl.conf\n', 'include /etc/all.conf\n'],
  ['acl.conf', 'my rules.conf', 'include /etc/acl.conf\n', 'include "/etc/my rules.conf"\n'],
  ['a b.conf', 'c d.conf', '# a b.conf\ninclude "/etc/a b.conf"\n', '# a b.conf\ninclude "/etc/c d.conf"\n'],
  [
    'a.ldif',
    'b.ldif',
    'dn: cn=config\ncn: config\n\ninclude: file:///etc/a.ldif\n',
    'dn: cn=config\ncn: config\n\ninclude: file:///etc/b.ldif\n',
  ],
])('renaming %s to %s takes its include along', (from, to, before, after) => {
  const renamed = renameFile(snapshotOf({ main: before, [from]: '' }), from, to);
  expect(renamed).toEqual(snapshotOf({ main: after, [to]: '' }));
  expect(includedPaths(renamed)).toEqual([to]);
});

test('an include in an included file follows, and that of a namesake does not', () => {
  const main = 'include more\ninclude more\ninclude /b/acl\n';
  expect(
    renameFile(snapshotOf({ main, more: 'include /a/acl\n', 'a/acl': '', 'b/acl': '' }), 'a/acl', 'a/x'),
  ).toEqual(snapshotOf({ main, more: 'include /a/x\n', 'a/x': '', 'b/acl': '' }));
});
