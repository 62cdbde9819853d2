import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { schemaWith } from '@/lib/ldap/schema/builtin';
import { secretUnlessHarmless } from '@/lib/ldap/secret-values';
import { maskExpectations } from './mask';

const schema = schemaWith('inetorgperson');
schema.addAttributeType("( 1.2.3 NAME 'pin' SUP userPassword )");
const mask = (text) => maskExpectations(text, secretUnlessHarmless(schema));

it('leaves expectations without secrets as they are, but for their comments', () => {
  const text = readFileSync('sample/expectations.yaml', 'utf8');
  expect(mask(text)).toBe(text.replace(/^#.*/, '# (hidden from viewers)'));
});

it.each([
  ['{ kind: compare, entry: o=x, attribute: userPassword, value: hunter2 }', '{ result: 6 }'],
  ['{ kind: compare, entry: o=x, attribute: pin, value: { base64: hunter22 } }', '{ result: 6 }'],
  ['{ kind: change, ldif: "dn: cn=a\\npin: hunter2\\n" }', '{ result: 0 }'],
  ['{ kind: search, base: o=x }', '{ entries: [{ attributes: { pin: [hunter2] } }] }'],
  ['{ kind: search, base: o=x, filter: "(&(cn=a)(pin=hunter2))" }', '{ count: 1 }'],
  ['{ kind: search, base: o=x, filter: userPassword=hunter2 }', '{ count: 1 }'],
  ['{ kind: bind, entry: o=x, password: hunter2 }', '{ result: 0 }'],
  ['{ kind: bind, entry: o=x, password: { base64: hunter22 } }', '{ result: 0 }'],
  ['{ kind: password, as: o=x, newPassword: hunter2-new, oldPassword: hunter2 }', '{ result: 0 }'],
  ['{ kind: bind, entry: o=x } # with hunter2', '{ result: 0 }\n# hunter2'],
])('masks the password in %s, %s', (ask, expected) => {
  const masked = mask(`expectations:\n  - name: kept\n    ask: ${ask}\n    expect: ${expected}\n`);
  expect(masked).toContain('name: kept');
  expect(masked).not.toContain('hunter2');
});

it.each([
  'a: [hunter2',
  'expectations:\n  - { name: &x hunter2, who: users, can: read, attribute: *x }',
  'expectations:\n  - { name: a, who: users, can: read, pw: hunter2 }',
])('withholds %j', (text) => {
  expect(mask(text)).toBeUndefined();
});
