// One value of an attribute. Meanings hold secrets: compare them, never show them.
import type { CatalogEntry } from '@/lib/config/catalog/types';
import type { Index } from '@/lib/config/grammars/storage';
import { meaningOf } from '@/lib/config/meaning/meaning';
import { opaqueWord } from '@/lib/config/syntax/word';
import { splitOlcWords } from '@/lib/config/syntax/words';
import { createSchema } from '@/lib/ldap/schema/builtin';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type Item, textOf } from '../model/tree';
import { normalWords } from './spelling';
import { setOf, synonyms } from './words';

const SUBSTRINGS = 'subinitial,subany,subfinal';
const indexKinds = setOf(synonyms({ sub: SUBSTRINGS, substr: SUBSTRINGS, nolang: 'notags' }));
let builtInSchema: Schema | undefined;

export function schemaOf(item: Item): Schema {
  return item.schema ?? (builtInSchema ??= createSchema());
}

export function wordsOf(item: Item): string[] {
  const words =
    item.statement?.directive.args ?? splitOlcWords(opaqueWord(textOf(item), { file: '', start: 0, end: 0 }));
  return words.map(({ value }) => value);
}

/** The strength that each factor of `security` asks for. */
export function securityOf(items: readonly Item[]): Map<string, string> {
  const pairs = items.flatMap(wordsOf).map((word) => word.toLowerCase().split('='));
  const last = new Map(pairs.map(([factor = '', strength]) => [factor, String(Number(strength))]));
  return new Map([...last].filter(([, strength]) => strength !== '0'));
}

export function saslProperties(items: readonly Item[]): string[] {
  return items.flatMap(wordsOf).join().toLowerCase().split(',').filter(Boolean);
}

/** The kinds of index that a value gives each attribute, `default` among them. */
export function indexesOf(item: Item): Map<string, string> {
  const index = item.statement?.value as Index | undefined;
  const [written = '', kinds = ''] = wordsOf(item);
  const names = written.split(',').filter((name) => !index || /^default$/i.test(name));
  const meaning = indexKinds(index?.kinds.join() ?? kinds, schemaOf(item));
  const all = [...names, ...(index?.attributes.map(({ name }) => name) ?? [])];
  return new Map(all.map((name) => [name.toLowerCase(), meaning]));
}

const meanings = new WeakMap<Item, string>();

function readMeaning(item: Item, entry: CatalogEntry | undefined): string {
  const { statement } = item;
  const normal = entry && normalWords(entry, wordsOf(item), schemaOf(item));
  if (normal) return JSON.stringify(normal);
  if (!statement?.entry) return JSON.stringify(item.value);
  return meaningOf({ ...statement, entry: statement.entry, value: statement.value }, schemaOf(item)).join(
    '\n',
  );
}

/** What a value says by itself, whatever stands around it. */
export function ownMeaning(item: Item, entry = item.statement?.entry): string {
  if (!item.statement) return readMeaning(item, entry);
  const meaning = meanings.get(item) ?? readMeaning(item, entry);
  meanings.set(item, meaning);
  return meaning;
}
