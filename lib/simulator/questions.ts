import * as z from 'zod';
import { parseInput } from '@/lib/base/input-problem';
import { LEVELS } from '@/lib/config/grammars/access/privileges';

const strength = z.int().min(0).optional();
const text = z.string().optional();

export const connectionSchema = z.strictObject({
  peername: text,
  sockname: text,
  sockurl: text,
  domain: text,
  ssf: strength,
  transport_ssf: strength,
  tls_ssf: strength,
  sasl_ssf: strength,
  realDn: text.describe('Who authenticated, when `as` is proxied.'),
  bind: z.enum(['simple', 'sasl', 'none']).optional(),
});

const value = z.union([z.string(), z.strictObject({ base64: z.base64() })]);
const connection = connectionSchema.optional();
const asked = { as: z.string().default(''), connection };
export const scopeSchema = z.enum(['base', 'one', 'sub', 'children']);

export const QUESTION_SCHEMAS = {
  access: z.object({
    kind: z.literal('access'),
    ...asked,
    entry: z.string(),
    attribute: z.string().default('entry'),
    value: value.optional(),
    level: z.enum(LEVELS),
  }),
  bind: z.object({ kind: z.literal('bind'), connection, entry: z.string() }),
  compare: z.object({
    kind: z.literal('compare'),
    ...asked,
    entry: z.string(),
    attribute: z.string(),
    value,
  }),
  search: z.object({
    kind: z.literal('search'),
    ...asked,
    base: z.string(),
    scope: scopeSchema.default('sub'),
    filter: z.string().default('(objectClass=*)'),
    attributes: z.array(z.string()).default([]),
    sizeLimit: z.int().min(0).optional(),
    pageSize: z.int().min(0).optional(),
  }),
  change: z.object({ kind: z.literal('change'), ...asked, ldif: z.string() }),
  limits: z.object({ kind: z.literal('limits'), ...asked, base: z.string() }),
  identity: z.object({
    kind: z.literal('identity'),
    connection,
    mechanism: z.string().min(1),
    user: z.string().min(1),
    realm: text,
  }),
  proxy: z.object({
    kind: z.literal('proxy'),
    ...asked,
    to: z.string(),
    mechanism: text.describe('The SASL mechanism by which `as` bound, if any.'),
  }),
};

export type QuestionKind = keyof typeof QUESTION_SCHEMAS;

/** A question as it is written, and with its defaults filled in. */
export type Question<K extends QuestionKind = QuestionKind> = z.input<(typeof QUESTION_SCHEMAS)[K]>;
export type FullQuestion<K extends QuestionKind = QuestionKind> = z.output<(typeof QUESTION_SCHEMAS)[K]>;

export type ConnectionInput = z.infer<typeof connectionSchema>;

/** A question that cannot be asked. `field`, `start` and `end` say where, so that a form can mark it. */
export class BadQuestion extends Error {
  constructor(
    readonly field: string,
    problem: string,
    readonly start?: number,
    readonly end?: number,
  ) {
    super(field ? `${field}: ${problem}` : problem);
  }
}

export function parseWith<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = parseInput(schema, input);
  if (parsed.ok) return parsed.value;
  throw new BadQuestion(parsed.problem.path.join('.'), parsed.problem.message);
}

export function parseQuestion(input: unknown): FullQuestion {
  if (typeof input !== 'object' || input === null || Array.isArray(input))
    throw new BadQuestion('', 'A question is a JSON object.');
  const kind = 'kind' in input ? input.kind : undefined;
  if (typeof kind !== 'string' || !Object.hasOwn(QUESTION_SCHEMAS, kind)) {
    throw new BadQuestion('kind', `Expected one of ${Object.keys(QUESTION_SCHEMAS).join(', ')}.`);
  }
  return parseWith<FullQuestion>(QUESTION_SCHEMAS[kind as QuestionKind], input);
}
