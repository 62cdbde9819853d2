import * as z from 'zod';
import { scopeSchema } from '@/lib/simulator/questions';
import { DEREF_MODES } from '@/lib/ldap/dataset/aliases';
import { DEFAULT_FILTER } from './settings/parameters';

/** Far beyond the 254 that SMTP allows. */
const MAX_ADDRESS_LENGTH = 990;

const address = z
  .string()
  .max(MAX_ADDRESS_LENGTH, `An address has at most ${MAX_ADDRESS_LENGTH} characters.`)
  .overwrite((text) => (text === '<>' ? '' : text));

/** One lookup, with all the settings that it depends on. */
export const lookupSchema = z.object({
  address,
  sender: address.optional(),
  /** Without it, the lookup starts from the top of the directory. */
  base: z.string().optional(),
  scope: scopeSchema.default('sub'),
  queryFilter: z.string().max(10_000).default(DEFAULT_FILTER),
  deref: z.enum(DEREF_MODES).default('find'),
  recipientDelimiter: z.string().default(''),
  noAtMeansDomain: z.boolean().default(false),
  localpartIsCaseSensitive: z.boolean().default(false),
  localDomains: z.array(z.string()).default([]),
  /** Without it, no rule name counts as unknown. */
  bannedRules: z.array(z.string()).optional(),
});

export type LookupInput = z.input<typeof lookupSchema>;
export type LookupQuestion = z.output<typeof lookupSchema>;

/** People write the null address as `<>`, and copy others from logs with their angle brackets. */
export function typedAddress(text: string): string {
  return text.replace(/^<(.*)>$/s, '$1');
}
