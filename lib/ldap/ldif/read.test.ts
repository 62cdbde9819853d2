import { expect, it } from 'vitest';
import { parseLdif } from './read';

it('gives a record without attributes none of the next one', () => {
  const { records } = parseLdif('dn: cn=a\n\ndn: cn=b\ncn: b\n');
  expect(records.map(({ lines }) => lines.length)).toEqual([0, 1]);
});
