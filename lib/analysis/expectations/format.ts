import * as z from 'zod';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import { connectionSchema } from '@/lib/simulator/questions';

const oneOrList = <T extends z.ZodType>(item: T, forms: string): z.ZodUnion<[T, z.ZodArray<T>]> =>
  z.union([item, z.array(item).min(1)], { error: `Give ${forms}, or a list of these.` });
const group = z.strictObject({ group: z.string().describe('The DN of a static or dynamic group.') });
const subtree = z.strictObject({
  subtree: z.string().describe('The DN of an entry, which counts with all below it.'),
});

const identities = oneOrList(
  z.union([z.string().describe('A DN, or anonymous, users, everyone, nobody or self.'), group, subtree]),
  'a DN, anonymous, users, everyone, nobody, self, "group: DN" or "subtree: DN"',
);
const entries = oneOrList(
  z.union([z.string().describe('A DN, or everything.'), group, subtree]),
  'a DN, everything, "group: DN" or "subtree: DN"',
);
const name = z.string().min(1).describe('What is expected, in your own words.');

export const accessExpectation = z.strictObject({
  name,
  who: identities,
  except: identities.optional(),
  can: z.enum(LEVELS).optional().describe('The level that they all have. Give this or cannot.'),
  cannot: z.enum(LEVELS).optional().describe('The level that none of them has.'),
  attribute: oneOrList(z.string(), 'the name of an attribute').default('entry'),
  of: entries.default('everything'),
  connection: connectionSchema.omit({ realDn: true }).optional(),
});

/** What can be expected of the entries that a search returns, short of their values. */
export const searchFacts = z.object({
  count: z.int(),
  dns: z.array(z.string()),
  /** Stands for the DNs where they are too many to list. */
  fingerprint: z.string(),
  attributes: z.array(z.string()),
  /** How many values all attributes have together. */
  values: z.int(),
});

export const answerExpectation = z.strictObject({
  name,
  who: identities.optional().describe('Asks once for each of these, as `as`, or for a bind as `entry`.'),
  except: identities.optional(),
  ask: z.record(z.string(), z.unknown()).describe('A question, as the simulate command takes it.'),
  expect: z
    .record(z.string(), z.unknown())
    .describe(
      'Fields that the answer must have. A search also has `count`, `dns`, `fingerprint`, `attributes` and `values`.',
    ),
});

const acceptedWay = z
  .strictObject({
    way: oneOrList(z.string(), 'the id of a way').optional().describe('Left out, it is every way of `who`.'),
    who: identities.optional().describe('Who may have it. Left out, anybody may.'),
    reason: z.string().trim().min(1).describe('Why it is meant.'),
  })
  .refine(({ way, who }) => way !== undefined || who !== undefined, 'Give way, who or both.');

const reviewSettings = z.strictObject({
  sensitive: z.array(z.string()).default([]).describe('Further attributes that a review puts first.'),
  accepted: z.array(acceptedWay).default([]).describe('The ways to more rights that are meant.'),
});

export const fileSchema = z.strictObject({
  version: z.literal(1).optional(),
  expectations: z.array(z.union([accessExpectation, answerExpectation])).nullish(),
  review: reviewSettings.nullish(),
});

export type ReviewSettings = z.output<typeof reviewSettings>;
export type SearchFacts = z.infer<typeof searchFacts>;
export type Selector = string | z.infer<typeof group> | z.infer<typeof subtree>;
export type AccessExpectation = z.output<typeof accessExpectation>;
export type AnswerExpectation = z.output<typeof answerExpectation>;
export type Expectation = AccessExpectation | AnswerExpectation;
export type WrittenExpectation = z.input<typeof accessExpectation> | z.input<typeof answerExpectation>;

export function jsonSchema(): object {
  return { title: 'slapd-console expectations', ...z.toJSONSchema(fileSchema, { io: 'input' }) };
}
