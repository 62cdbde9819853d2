// Reads back as much of a review's JSON as a comparison needs.
import * as z from 'zod';
import { parseInput } from '@/lib/base/input-problem';
import { LEVELS } from '@/lib/config/grammars/access/privileges';
import { connectionSchema } from '@/lib/simulator/questions';

const texts = z.array(z.string()).readonly();
const listOf = <T extends z.ZodRawShape>(shape: T) => z.array(z.object(shape)).readonly();

const selection = z.object({
  isInverted: z.boolean().optional(),
  dns: texts.optional(),
  subtrees: texts.optional(),
  target: z.object({ style: z.string(), dn: z.string(), filter: z.string() }).partial().optional(),
});

const acting = {
  as: z.string(),
  actingAs: z.string().optional(),
  saslName: z.string().optional(),
  connection: connectionSchema.optional(),
};

const earlierSchema = z.object({
  about: z.object({
    question: z.string(),
    revision: z.string(),
    dataset: z.string(),
    date: z.iso.datetime({ offset: true }),
  }),
  rows: listOf({ id: z.string(), kind: z.string(), label: z.string(), identities: texts }),
  columns: listOf({
    id: z.string(),
    branch: z.string(),
    label: z.string(),
    attributes: texts,
    isWithoutTop: z.boolean().optional(),
  }),
  grants: listOf({
    row: z.string(),
    column: z.string(),
    access: z.string(),
    levels: z.array(z.enum(LEVELS)).readonly(),
    conditions: texts,
    identities: texts.optional(),
    entries: selection.optional(),
    entryCount: z.number(),
    isByActingAs: z.boolean().optional(),
    undetermined: z.string().optional(),
  }),
  paths: listOf({
    id: z.string(),
    sentence: z.string(),
    identities: texts,
    from: z.string(),
    steps: listOf({ ...acting, ldif: z.string() }),
    gains: z.object({ ...acting, entry: z.string(), attribute: z.string(), level: z.enum(LEVELS) }),
  }),
  warnings: listOf({ attribute: z.string(), sentence: z.string(), identities: texts }),
});

export type EarlierReview = z.infer<typeof earlierSchema>;

const WANTED = 'Give the JSON that Review exported, or that `review --format json` printed.';

function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's message would quote the file, which may be one with secrets.
    const fault = /^\s*\{/.test(text) ? 'is damaged or cut short: it is not valid JSON' : 'is not JSON';
    throw new Error(`${name} ${text.trim() === '' ? 'is empty' : fault}. ${WANTED}`);
  }
}

/** Throws an error that names the file if it is no review. */
export function readEarlierReview(name: string, text: string): EarlierReview {
  const json = parseJson(name, text);
  const head = z.object({ version: z.number(), grants: z.array(z.unknown()) }).safeParse(json);
  if (!head.success) throw new Error(`${name} is not a review. ${WANTED}`);
  if (head.data.version !== 1)
    throw new Error(`${name} is a review in format ${head.data.version}, and this release reads format 1.`);
  const earlier = parseInput(earlierSchema, json);
  if (earlier.ok) return earlier.value;
  const { path, message } = earlier.problem;
  throw new Error(`${name} is a damaged review, at ${path.join('.')}: ${message}`);
}
