import * as z from 'zod';
import { parseInput } from '@/lib/base/input-problem';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import { closest } from '@/lib/config/suggest';
import { DEREF_MODES } from '@/lib/ldap/dataset/aliases';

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
const at = z
  .union(
    [z.iso.datetime({ offset: true, local: true }), z.iso.date()],
    'Expected a time that exists, in ISO 8601, such as 2030-01-31T09:00:00Z.',
  )
  .optional()
  .describe('When it is asked, in ISO 8601. Without a zone it is UTC. The default is now.');
const asked = { as: z.string().default(''), connection, at };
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
  bind: z.object({
    kind: z.literal('bind'),
    connection,
    at,
    entry: z.string(),
    password: value.optional().describe('The password tried. Left out, it is the right one.'),
  }),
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
    deref: z.enum(DEREF_MODES).optional().describe('When aliases are followed. The default is never.'),
    sizeLimit: z.int().min(0).optional(),
    pageSize: z.int().min(0).optional(),
  }),
  change: z.object({ kind: z.literal('change'), ...asked, ldif: z.string() }),
  password: z.object({
    kind: z.literal('password'),
    ...asked,
    entry: z.string().default('').describe("Whose password. The default is the requester's own."),
    newPassword: value,
    oldPassword: value.optional(),
  }),
  limits: z.object({ kind: z.literal('limits'), ...asked, base: z.string() }),
  identity: z.object({
    kind: z.literal('identity'),
    connection,
    at,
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

/** The `at` of a question in milliseconds since 1970. */
export function timeOf({ at: time }: { readonly at?: string }): number {
  return time === undefined ? Date.now() : Date.parse(/T[\d:.]+$/.test(time) ? `${time}Z` : time);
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

/** A script may add fields of its own, so an unknown one is no error. One that looks like a slip is pointed out. */
export function misspeltFields(input: unknown, question: FullQuestion): string[] {
  const { shape } = QUESTION_SCHEMAS[question.kind];
  return Object.keys(input as object).flatMap((field) => {
    const meant = field.length > 3 && !Object.hasOwn(shape, field) && closest(field, Object.keys(shape));
    return meant ? `The field ${field} is not known, and is ignored. Did you mean ${meant}?` : [];
  });
}
