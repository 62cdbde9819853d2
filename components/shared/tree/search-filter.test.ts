import { expect, test } from 'vitest';
import { secretInFilter, toFilter } from './search-filter';

test.each([
  ['uid=a (b),o=x', String.raw`(entryDN=uid=a \28b\29,o=x)`],
  ['member=uid=a,o=x', 'member=uid=a,o=x'],
  ['uid=a', 'uid=a'],
  ['cn=Doe, John', 'cn=Doe, John'],
])('%s is searched for as %s', (text, filter) => expect(toFilter(text)).toBe(filter));

test.each([
  ['(&(uid=a)(userPassword=abc))', [23, 26]],
  ['userPassword=abc', [13, 16]],
  ['(userPassword=*)', undefined],
  ['(:dn:2.5.13.2:=people)', undefined],
])('the secret in %s is at %j', (text, range) => expect(secretInFilter(text)).toEqual(range));
