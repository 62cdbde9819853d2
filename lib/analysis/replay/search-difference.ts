// How two answers to one search differ, for the client.
import type { JsonValue } from '@/lib/ldap/json-value';
import type { AnswerEntry, Verdicts } from '@/lib/simulator/answers';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { attributesInWords, isError } from '@/lib/traffic/describe';
import { type Difference, resultDifference, resultInWords } from './verdict';

type Found = Verdicts['search'];

const keyOf = (value: JsonValue): string => (typeof value === 'string' ? `=${value}` : value.base64);

function lacksSome(values: readonly JsonValue[], others: readonly JsonValue[] = []): boolean {
  if (values === others || values.every((value, at) => value === others[at])) return false;
  const held = new Set(others.map(keyOf));
  return values.some((value) => !held.has(keyOf(value)));
}

/** What the first list has and the second lacks. The order of entries and values does not count. */
function missingFrom(
  entries: readonly AnswerEntry[],
  others: readonly AnswerEntry[],
): { entries: number; attributes: string[] } {
  let byDn: Map<string, AnswerEntry> | undefined;
  let missing = 0;
  const attributes = new Set<string>();
  entries.forEach((entry, at) => {
    const other =
      others[at]?.dn === entry.dn
        ? others[at]
        : (byDn ??= new Map(others.map((each) => [each.dn, each]))).get(entry.dn);
    if (!other) return void missing++;
    for (const name in entry.attributes)
      if (lacksSome(entry.attributes[name] ?? [], other.attributes[name])) attributes.add(name);
  });
  return { entries: missing, attributes: [...attributes].sort() };
}

export function searchDifference(
  before: Found,
  after: Found,
): Pick<Difference, 'effect' | 'words'> | undefined {
  const isCutOff = ({ result }: Found): boolean => result === RESULT.sizeLimitExceeded;
  const isRefused = (found: Found): boolean => isError(found.result) && !isCutOff(found);
  if (before.result !== after.result && (isRefused(before) || isRefused(after))) {
    if (before.entries.length > 0 && after.result === RESULT.noSuchObject)
      return {
        effect: 'finds-nothing',
        words: `would find nothing, and end with ${resultInWords(after.result)}`,
      };
    return resultDifference(
      isCutOff(before) ? RESULT.success : before.result,
      isCutOff(after) ? RESULT.success : after.result,
    );
  }
  const lost = missingFrom(before.entries, after.entries);
  const gained = missingFrom(after.entries, before.entries);
  if (isCutOff(after) && (!isCutOff(before) || after.entries.length < before.entries.length))
    return {
      effect: 'fewer-entries',
      words: `would be cut off ${isCutOff(before) ? 'earlier ' : ''}by a size limit`,
    };
  if (lost.entries > 0)
    return after.entries.length === 0
      ? { effect: 'finds-nothing', words: 'would find nothing' }
      : { effect: 'fewer-entries', words: 'would miss entries that they find now' };
  if (lost.attributes.length > 0) {
    const names = new Set(lost.attributes);
    const keepsSome = after.entries.some(({ attributes }) =>
      Object.keys(attributes).some((name) => names.has(name)),
    );
    return {
      effect: 'fewer-values',
      words: `would ${keepsSome ? 'lose values of' : 'no longer get'} ${attributesInWords(lost.attributes)}`,
    };
  }
  if (gained.entries > 0) return { effect: 'more', words: 'would find more entries' };
  if (gained.attributes.length > 0)
    return { effect: 'more', words: `would get more values of ${attributesInWords(gained.attributes)}` };
  return before.result === after.result
    ? undefined
    : { effect: 'more', words: 'would no longer be cut off by a size limit' };
}
