import * as z from 'zod';
import { parseDn } from '@/lib/ldap/dn/dn';
import { ServiceError } from './errors';

export function validate<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  // Our own messages are whole sentences; zod's need the field's name.
  const field = issue?.path.length && !issue.message.endsWith('.') ? `${z.core.toDotPath(issue.path)}: ` : '';
  throw new ServiceError('invalid', `${field}${issue?.message}`);
}

/** A name or message that a person typed. */
export function shortText(what: string, maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1, `Give a ${what}.`)
    .max(maxLength, `A ${what} has at most ${maxLength} characters.`)
    .regex(/^\P{Cc}*$/u, `A ${what} is one line, without control characters.`);
}

export const dnQuery = z.object({ dn: z.string().refine((dn) => parseDn(dn).ok, 'This is not a DN.') });
