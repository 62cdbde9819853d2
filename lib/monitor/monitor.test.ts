import { describe, expect, test } from 'vitest';
import { restartTimes, toPoints } from './rates';
import { replicaSets } from './replication';
import { warningsOf } from './warnings';

const sample = (second: number, search: number, startedAt = 0) => ({
  at: second * 1000,
  startedAt,
  totals: { search },
  gauges: { connections: 3 },
});

describe('rates', () => {
  const searches = (...samples: ReturnType<typeof sample>[]) =>
    toPoints(samples, 5000).map(({ values }) => values.search);

  test('are a second’s share of the difference', () => {
    expect(searches(sample(0, 100), sample(2, 110), sample(6, 110))).toEqual([undefined, 5, 0]);
  });

  test('skip a restart, whether the count fell or rose', () => {
    expect(searches(sample(0, 900), sample(2, 4), sample(4, 8))).toEqual([undefined, undefined, 2]);
    expect(searches(sample(0, 1), sample(2, 900, 1000))).toEqual([undefined, undefined]);
    expect(restartTimes([sample(0, 1), sample(2, 900, 1000), sample(4, 900, 1000)])).toEqual([2000]);
  });

  test('leave a gap in every line where nothing was read', () => {
    expect(toPoints([sample(0, 1), sample(60, 9)], 5000).map(({ values }) => values)).toEqual([
      { connections: 3 },
      {},
      { connections: 3 },
    ]);
  });
});

test('lag is counted for each server ID, among copies of the same data', () => {
  const server = (name: string, uuid: string, ...changes: [string, string][]) => ({
    id: name,
    name,
    replicas: [
      {
        suffix: 'o=x',
        uuid,
        csns: changes.map(([time, id]) => `20260101${time}.000000Z#000000#${id}#000000`),
      },
    ],
  });
  const sets = replicaSets(server('a', '1', ['120000', '001'], ['110000', '00a']), [
    server('b', '1', ['115930', '001'], ['110005', '00a']),
    server('c', '1', ['120000', '001']),
    server('staging', '2', ['130000', '001']),
  ]);
  expect(sets[0]?.serverIds).toEqual([1, 10]);
  expect(
    sets[0]?.members.map(({ name, positions }) => [name, positions[1]?.lagMs, positions[10]?.lagMs]),
  ).toEqual([
    ['a', 0, 5000],
    ['b', 30_000, 0],
    ['c', 0, undefined],
  ]);
});

test.each([
  [31, []],
  [20, ['warn']],
  [3, ['danger']],
  [-1, ['danger']],
])('a certificate with %i days left gives %j', (days, severities) => {
  const warnings = warningsOf({
    state: 'missing',
    boundAs: '',
    at: 0,
    certificateExpiresAt: days * 86_400_000,
  });
  expect(warnings.map(({ severity }) => severity)).toEqual(severities);
});
