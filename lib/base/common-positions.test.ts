import { diffArrays } from 'diff';
import { expect, test } from 'vitest';
import { Random } from '@/testing/random';
import { commonPositions } from './common-positions';

test('common positions are those of the longest common subsequence', () => {
  expect(commonPositions([...'abcd'], [...'bxda'])).toEqual([
    [1, 0],
    [3, 2],
  ]);
});

test.each([5, 50, 500])(
  'with hundreds of edits among %i values, as many stay as a full diff keeps',
  (values) => {
    const random = new Random(values);
    const [before, after] = [0, 1].map(() => Array.from({ length: 400 }, () => random.integer(1, values)));
    const pairs = commonPositions(before, after);
    const kept = diffArrays(before, after).flatMap((part) => (part.added || part.removed ? [] : part.value));
    expect(pairs).toHaveLength(kept.length);
    for (const [at, [from, to]] of pairs.entries()) {
      const [lastFrom, lastTo] = pairs[at - 1] ?? [-1, -1];
      expect([before[from], from > lastFrom, to > lastTo]).toEqual([after[to], true, true]);
    }
  },
);
