// How an answer differs from what is expected of it.
import { listed } from '@/lib/base/sentence';
import { normalDnWord, normalSchemaName } from '@/lib/config/meaning/normal-words';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { Answer } from '@/lib/simulator/answers';
import { searchFactsOf } from './search-facts';

const MAX_NAMED = 5;
/** The fields that explain the most come first. */
const ORDER = ['result', 'resultName', 'dns', 'count', 'fingerprint', 'attributes'];

export interface Difference {
  /** Such as `result` or `size.soft`. */
  readonly path: string;
  readonly message: string;
  readonly expected?: unknown;
  /** For `dns` and `attributes`: what comes back and should not, and the reverse. */
  readonly extra?: readonly string[];
  readonly missing?: readonly string[];
}

/** The first field in which the answer differs. Fields that are not expected do not count. */
function mismatch(expected: unknown, actual: unknown, path: string): Difference | undefined {
  if (typeof expected !== 'object' || expected === null || typeof actual !== 'object' || actual === null) {
    if (expected === actual) return undefined;
    // A value of an entry may be a secret.
    const instead = path.includes('attributes') ? '' : `, but it is ${JSON.stringify(actual)}`;
    return { path, expected, message: `Expected ${path} to be ${JSON.stringify(expected)}${instead}.` };
  }
  if (Array.isArray(expected) && Array.isArray(actual) && expected.length !== actual.length)
    return { path, message: `Expected ${expected.length} in ${path}, but there are ${actual.length}.` };
  return Object.entries(expected)
    .map(([field, value]) => mismatch(value, (actual as Record<string, unknown>)[field], `${path}.${field}`))
    .find(Boolean);
}

function setMismatch(
  expected: readonly string[],
  actual: readonly string[],
  path: string,
  normal: (name: string) => string,
): Difference | undefined {
  const without = (names: readonly string[], others: readonly string[]): string[] => {
    const known = new Set(others.map(normal));
    return names.filter((name) => !known.has(normal(name)));
  };
  const [extra, missing] = [without(actual, expected), without(expected, actual)];
  const say = (verb: string, names: readonly string[]): string[] => {
    const more = names.length > MAX_NAMED ? [`${names.length - MAX_NAMED} more`] : [];
    return names.length > 0 ? [`It ${verb} ${listed([...names.slice(0, MAX_NAMED), ...more])}.`] : [];
  };
  const message = [...say('now returns', extra), ...say('no longer returns', missing)].join(' ');
  return message ? { path, message, extra, missing } : undefined;
}

export function differenceOf(
  expect: Readonly<Record<string, unknown>>,
  answer: Answer,
  schema: Schema,
): Difference | undefined {
  const actual: Record<string, unknown> = {
    ...answer,
    ...('entries' in answer && searchFactsOf(answer.entries)),
  };
  for (const field of new Set([...ORDER.filter((each) => each in expect), ...Object.keys(expect)])) {
    const normal = field === 'dns' ? normalDnWord : field === 'attributes' ? normalSchemaName : undefined;
    const found = normal
      ? setMismatch(expect[field] as string[], actual[field] as string[], field, (name) =>
          normal(name, schema),
        )
      : mismatch(expect[field], actual[field], field);
    if (found)
      return field === 'fingerprint'
        ? { ...found, message: 'It returns other entries than were pinned.' }
        : found;
  }
  return undefined;
}
