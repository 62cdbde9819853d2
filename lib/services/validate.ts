import * as z from 'zod';
import { parseInput } from '@/lib/base/input-problem';
import { parseDn } from '@/lib/ldap/dn/dn';
import { ServiceError } from './errors';

export function validate<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = parseInput(schema, input);
  if (parsed.ok) return parsed.value;
  const { path, message, isGeneral } = parsed.problem;
  const field = isGeneral && path.length > 0 ? `${z.core.toDotPath(path)}: ` : '';
  throw new ServiceError('invalid', `${field}${message}`);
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
