import type * as z from 'zod';
import { countOf } from './plural';

type Issue = z.core.$ZodRawIssue;

export interface InputProblem {
  /** The keys and indexes that lead to the faulty value. */
  readonly path: readonly PropertyKey[];
  /** A whole sentence. It never quotes the value, which may be a secret. */
  readonly message: string;
  /** The schema has no sentence of its own for this, so the message does not say which value is meant. */
  readonly isGeneral: boolean;
}

const KINDS: Partial<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'named fields',
  record: 'named fields',
  date: 'a date',
};

const FORMATS: Partial<Record<string, string>> = {
  date: 'a date, such as 2026-01-31',
  datetime: 'a date and time, such as 2026-01-31T08:00:00Z',
  ipv4: 'an IPv4 address',
  ipv6: 'an IPv6 address',
  base64: 'base64',
  url: 'a URL',
};

function giveWithin(origin: string, bound: string, limit: number): string {
  if (origin === 'string') return `Give ${bound} ${countOf(limit, 'character')}.`;
  if (origin === 'array') return `Give ${bound} ${countOf(limit, 'item')}.`;
  return `Give a number that is ${bound} ${limit.toLocaleString('en')}.`;
}

function giveOneOf(values: readonly unknown[]): string {
  return `Give ${values.length > 1 ? 'one of ' : ''}${values.map(String).join(', ')}.`;
}

function describe(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_type': {
      const kind = KINDS[issue.expected] ?? 'a value of another kind';
      return `${issue.input === undefined ? 'This is missing. ' : ''}Give ${kind}.`;
    }
    case 'too_small':
      if (issue.minimum === 1 && ['string', 'array'].includes(issue.origin)) return 'This must not be empty.';
      return giveWithin(issue.origin, issue.inclusive ? 'at least' : 'more than', Number(issue.minimum));
    case 'too_big':
      return giveWithin(issue.origin, issue.inclusive ? 'at most' : 'less than', Number(issue.maximum));
    case 'invalid_value':
      return giveOneOf(issue.values);
    case 'invalid_format':
      return FORMATS[issue.format]
        ? `Give ${FORMATS[issue.format]}.`
        : 'This is not written in the right form.';
    case 'unrecognized_keys':
      return `There is no field "${issue.keys[0]}" here.`;
    case 'invalid_union':
      if ('options' in issue && Array.isArray(issue.options)) return giveOneOf(issue.options);
      return issue.input === undefined ? 'This is missing.' : 'This has none of the forms that fit here.';
    default:
      return 'This value does not fit here.';
  }
}

/** Checks input from outside. Its first problem is told in our words, never in the validator's. */
export function parseInput<T>(
  schema: z.ZodType<T>,
  input: unknown,
): { ok: true; value: T } | { ok: false; problem: InputProblem } {
  const generalMessages = new Set<string>();
  const error = (issue: Issue): string => {
    const message = describe(issue);
    generalMessages.add(message);
    return message;
  };
  const result = schema.safeParse(input, { error });
  if (result.success) return { ok: true, value: result.data };
  const { path = [], message = '' } = result.error.issues[0] ?? {};
  return { ok: false, problem: { path, message, isGeneral: generalMessages.has(message) } };
}
