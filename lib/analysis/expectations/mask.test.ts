import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { maskExpectations } from './mask';

it('leaves expectations without secrets as they are', () => {
  const text = readFileSync('sample/expectations.yaml', 'utf8');
  expect(maskExpectations(text)).toBe(text);
});

it.each([
  'ask: { kind: compare, attribute: userPassword, value: hunter2 }',
  'ask: { kind: compare, attribute: userPassword, value: { base64: hunter2 } }',
  'ask: { kind: change, ldif: "dn: cn=a\\nuserPassword: hunter2\\n" }',
  'expect: { entries: [{ attributes: { userPassword: [hunter2] } }] }',
])('masks the password in %s', (line) => {
  const masked = maskExpectations(`expectations:\n  - name: kept\n    ${line}\n`);
  expect(masked).toContain('name: kept');
  expect(masked).not.toContain('hunter2');
});

it.each(['a: [hunter2', 'a: &x hunter2\nuserPassword: *x'])('withholds %j', (text) => {
  expect(maskExpectations(text)).toBeUndefined();
});
