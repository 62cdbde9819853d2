// The `amavis` kind of `simulate`: a lookup in the flat form that scripts read.
import * as z from 'zod';
import { countOf } from '@/lib/base/plural';
import type { Answer, Explanation } from '@/lib/simulator/answers';
import { BadQuestion, connectionSchema, parseWith } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { POLICY_ATTRIBUTES } from './lookup/attributes';
import { simulateLookup } from './lookup/simulate';
import { lookupSchema } from './question';
import type { Lookup, SenderMatch, LookupWarning } from './types';

export const amavisQuestion = lookupSchema.extend({
  kind: z.literal('amavis'),
  base: z.string(),
  as: z.string().default(''),
  connection: connectionSchema.optional(),
});

export interface AmavisVerdict {
  readonly keys: readonly string[];
  readonly base: string;
  readonly filter: string;
  readonly result: number;
  readonly failure?: string;
  readonly entries: readonly string[];
  /** The two sender lists are arrays. */
  readonly values: Readonly<Record<string, string | readonly string[]>>;
  readonly local: boolean;
  readonly whitelisted: boolean;
  readonly blacklisted: boolean;
  readonly whitelistMatch?: SenderMatch;
  readonly blacklistMatch?: SenderMatch;
  readonly bannedRuleNames: readonly string[];
  readonly warnings: readonly LookupWarning[];
  readonly assumptions?: readonly string[];
}

export type AmavisAnswer = Explanation & (AmavisVerdict | { readonly undetermined: string });

export function flatVerdict(lookup: Lookup): AmavisVerdict {
  const { query, sender } = lookup;
  const values = lookup.winners.map(
    ({ attribute, values }) =>
      [attribute, POLICY_ATTRIBUTES.get(attribute) === 'list' ? values : (values[0] ?? '')] as const,
  );
  return {
    keys: query.keys.map(({ text }) => text),
    base: query.base,
    filter: query.filter,
    result: lookup.result,
    failure: lookup.failure,
    entries: lookup.entries.map(({ dn }) => dn),
    values: Object.fromEntries(values),
    local: lookup.local.isLocal,
    whitelisted: sender?.verdict === 'whitelisted',
    blacklisted: sender?.verdict === 'blacklisted',
    whitelistMatch: sender?.white,
    blacklistMatch: sender?.black,
    bannedRuleNames: lookup.bannedRules.flatMap(({ name, isUnknown }) => (isUnknown ? [] : name)),
    warnings: lookup.warnings,
    assumptions: lookup.assumptions,
  };
}

function summaryOf({ failure, entries, local }: Lookup): string {
  const found = `amavis finds ${countOf(entries.length, 'entry', 'entries')}.`;
  return failure ?? `${found} The recipient is ${local.isLocal ? 'local' : 'not local'}. ${local.reason}`;
}

function isAmavisQuestion(input: unknown): boolean {
  return typeof input === 'object' && input !== null && 'kind' in input && input.kind === 'amavis';
}

/** Throws `BadQuestion` for a question that cannot be asked. */
export function answerAmavis(simulator: Simulator, input: unknown, isTraced = true): AmavisAnswer {
  const { as, connection, ...question } = parseWith(amavisQuestion, input);
  const lookup = simulateLookup(simulator, question, { as, connection }, isTraced);
  if ('undetermined' in lookup) return lookup;
  const { trace } = lookup;
  return { ...flatVerdict(lookup), ...(trace && { summary: summaryOf(lookup), trace }) };
}

/** Answers a question of any kind. The simulator answers all but `amavis`, which belongs to this higher layer. */
export function answerAnyKind(simulator: Simulator, input: unknown, trace: boolean): Answer | AmavisAnswer {
  if (isAmavisQuestion(input)) return answerAmavis(simulator, input, trace);
  try {
    return simulator.answer(input, { trace });
  } catch (error) {
    if (error instanceof BadQuestion && error.field === 'kind')
      error.message = error.message.replace(/\.$/, ', amavis.');
    throw error;
  }
}
