import type { Value } from '@/lib/ldap/value';
import type { CatalogEntry } from '../catalog/types';
import { valueOfText } from '../cn-config/attribute-comments';
import { parseInteger } from '../grammars/numbers';
import type { Statement } from '../model/types';
import { quoteOlcWord } from '../syntax/words';

/** The cn=config values that a line becomes, or undefined if cn=config cannot hold one of its words. */
export function attributeValuesOf(
  { directive: { keyword, args, rest }, value }: Pick<Statement, 'directive' | 'value'>,
  entry: CatalogEntry,
): Value[] | undefined {
  const first = args[0]?.value ?? '';
  if (entry.form === 'boolean') return [value === true ? 'TRUE' : 'FALSE'];
  if (entry.form === 'integer') return [String(parseInteger(first, true) ?? first)];
  if (entry.form === 'binary') return [valueOfText(';binary', first)];
  if (entry.form === 'whole') return [first];
  if (entry.form === 'verbatim')
    return [rest.value.trim().replace(/('[^']*')|\s+/g, (_all, quoted?: string) => quoted ?? ' ')];
  if (entry.name === 'subordinate') return [String(value)];
  const words = [...(entry.form === 'keyword' ? [keyword] : []), ...args].map((word) =>
    quoteOlcWord(word.value),
  );
  if (words.length === 0 || words.includes(undefined)) return undefined;
  return entry.form === 'each' ? (words as string[]) : [words.join(' ')];
}
