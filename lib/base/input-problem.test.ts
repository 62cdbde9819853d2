import { expect, test } from 'vitest';
import * as z from 'zod';
import { parseInput } from './input-problem';

const bind = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('simple') }),
  z.object({ kind: z.literal('external') }),
]);

test.each([
  [z.string(), undefined, 'This is missing. Give text.'],
  [z.string(), 5, 'Give text.'],
  [z.string().min(1), '', 'This must not be empty.'],
  [z.string().max(3), 'hunter2', 'Give at most 3 characters.'],
  [z.string().regex(/^\d+$/), 'hunter2', 'This is not written in the right form.'],
  [z.int(), 1.5, 'Give a whole number.'],
  [z.coerce.number(), 'soon', 'Give a number.'],
  [z.int().positive(), 0, 'Give a number that is more than 0.'],
  [z.int().max(5000), 5001, 'Give a number that is at most 5,000.'],
  [z.array(z.string()).max(1), ['a', 'b'], 'Give at most 1 item.'],
  [z.enum(['base', 'sub']), 'tree', 'Give one of base, sub.'],
  [z.iso.date(), '31.1.', 'Give a date, such as 2026-01-31.'],
  [z.strictObject({}), { typo: 1 }, 'There is no field "typo" here.'],
  [z.union([z.string(), z.int()]), {}, 'This has none of the forms that fit here.'],
  [bind, { kind: 'sasl' }, 'Give one of simple, external.'],
])('problem %# is told in plain words', (schema, input, message) => {
  expect(parseInput(schema, input)).toMatchObject({ problem: { message, isGeneral: true } });
});

test("a schema's own sentence stays, with the place of the value", () => {
  const schema = z.object({ names: z.array(z.string().min(1, 'Give a name.')) });
  expect(parseInput(schema, { names: ['a', ''] })).toEqual({
    ok: false,
    problem: { path: ['names', 1], message: 'Give a name.', isGeneral: false },
  });
});
