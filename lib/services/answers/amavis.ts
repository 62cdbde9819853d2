// Schemas of the answers that describe amavis's lookup of a recipient.
import * as z from 'zod';
import type { AmavisAnswer } from '@/lib/amavis/answer';
import type { Lookup } from '@/lib/amavis/types';
import { schemaFor, strings, typedString } from './schema-for';
import { explanation, undeterminedSchema } from './simulator';

const senderMatch = z.object({ dn: z.string(), value: z.string() });

const warningSchema = schemaFor<Lookup['warnings'][number]>('MailWarning')(
  z.object({
    code: typedString<Lookup['warnings'][number]['code']>(),
    message: z.string(),
    trace: z
      .union([
        z.object({ entry: z.string(), attribute: z.string(), level: z.enum(['search', 'read']) }),
        z.literal('search'),
      ])
      .optional()
      .describe('What shows the cause: one access check, or the search as a whole.'),
  }),
);

const querySchema = schemaFor<Lookup['query']>('MailQuery')(
  z.object({
    keys: z.array(z.object({ text: z.string(), meaning: z.string() })),
    base: z.string(),
    scope: z.enum(['base', 'one', 'sub', 'children']),
    filter: z.string().describe('Exactly as amavis logs it.'),
    keyAttributes: strings.describe('The attributes that the filter tests with `%m`.'),
    listing: z.object({ item: z.string(), isLocal: z.boolean() }).optional(),
  }),
);

const rankedEntry = z.object({
  dn: z.string(),
  rank: z.int().describe('The position of its key, from 0.'),
  rankedBy: z.string().optional(),
  isTrapped: z.boolean().describe('`rankedBy` is not a key, so amavis ranks the entry first.'),
  fairRank: z.int().optional().describe('Its rank if case and the order of values did not matter.'),
  values: z.record(z.string(), strings),
});

export const mailLookupSchema = schemaFor<Lookup>('MailLookup')(
  z.object({
    query: querySchema,
    as: z.string().optional().describe('Who searched. Empty for anonymous.'),
    result: z.int().describe('The LDAP result code.'),
    failure: z.string().optional().describe('Why the search failed. amavis then defers the message.'),
    entries: z.array(rankedEntry).describe('The best first.'),
    winners: z.array(z.object({ attribute: z.string(), dn: z.string(), values: strings })),
    local: z.object({ isLocal: z.boolean(), reason: z.string(), dn: z.string().optional() }),
    sender: z
      .object({
        verdict: z.enum(['whitelisted', 'blacklisted', 'unlisted']),
        reason: z.string(),
        white: senderMatch.optional(),
        black: senderMatch.optional(),
      })
      .optional(),
    bannedRules: z.array(z.object({ name: z.string(), dn: z.string().optional(), isUnknown: z.boolean() })),
    warnings: z.array(warningSchema),
    assumptions: strings.optional(),
  }),
);

export const amavisAnswerSchema = schemaFor<AmavisAnswer>('AmavisAnswer')(
  z.union([
    explanation.extend({
      keys: strings,
      base: z.string(),
      filter: z.string(),
      result: z.int().describe('The LDAP result code.'),
      failure: z.string().optional(),
      entries: strings,
      values: z.record(z.string(), z.union([z.string(), strings])),
      local: z.boolean(),
      whitelisted: z.boolean(),
      blacklisted: z.boolean(),
      whitelistMatch: senderMatch.optional(),
      blacklistMatch: senderMatch.optional(),
      bannedRuleNames: strings,
      warnings: z.array(warningSchema),
    }),
    undeterminedSchema,
  ]),
);
