import { expect, test } from 'vitest';
import { rowOf } from './ImportRows';

test('each sentence of a row ends with one full stop', () => {
  const verdict = { result: 0, isSimulated: false, warnings: ['It is no hash.', 'It has quotes.'] };
  expect(rowOf({ kind: 'delete', dn: 'o=x' }, { code: 0 }, verdict).text).toBe(
    'Would succeed. It is no hash. It has quotes.',
  );
});
