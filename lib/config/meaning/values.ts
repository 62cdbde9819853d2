// What one value of a directive means by itself. Meanings hold secrets: compare them, never show them.
import type { JsonValue } from '@/lib/ldap/json-value';
import { createSchema } from '@/lib/ldap/schema/builtin';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { CatalogEntry } from '../catalog/types';
import { valueIf } from '../model/settings';
import type { Statement } from '../model/types';
import { opaqueWord } from '../syntax/word';
import { splitOlcWords } from '../syntax/words';
import { ACL_BIND, CONNECTION_OPTIONS } from './normal-forms';
import { normalSet, synonyms } from './normal-words';
import { parsedMeaning } from './parsed-meaning';

/** One value of a cn=config attribute, or the line of a slapd.conf that stands for it. */
export interface ConfigValue {
  /** As cn=config holds it, without its `{n}`. */
  readonly value: JsonValue;
  /** How the loader read it, and with which schema. Both are missing until it has been loaded. */
  statement?: Pick<Statement, 'entry' | 'directive' | 'value'>;
  schema?: Schema;
}

export function valueText({ value }: ConfigValue): string {
  return typeof value === 'string' ? value : value.base64;
}

export function sameTexts(a: readonly ConfigValue[] = [], b: readonly ConfigValue[] = []): boolean {
  return a.length === b.length && a.every((item, at) => b[at] && valueText(item) === valueText(b[at]));
}

export function isOrdered({ entry }: { readonly entry: CatalogEntry | undefined }): boolean {
  return entry?.repeats === 'ordered';
}

/** Whether a directive's options say how slapd connects to another server. */
export function takesConnectionOptions({ normalForm }: CatalogEntry): boolean {
  return normalForm === CONNECTION_OPTIONS || normalForm === ACL_BIND;
}

const SUBSTRINGS = 'subinitial,subany,subfinal';
const indexKinds = normalSet(synonyms({ sub: SUBSTRINGS, substr: SUBSTRINGS, nolang: 'notags' }));
let builtInSchema: Schema | undefined;

export function schemaOf(item: ConfigValue): Schema {
  return item.schema ?? (builtInSchema ??= createSchema());
}

export function valueWords(item: ConfigValue): string[] {
  const words =
    item.statement?.directive.args ??
    splitOlcWords(opaqueWord(valueText(item), { file: '', start: 0, end: 0 }));
  return words.map(({ value }) => value);
}

/** The strength that each factor of `security` asks for. */
export function securityOf(items: readonly ConfigValue[]): Map<string, string> {
  const pairs = items.flatMap(valueWords).map((word) => word.toLowerCase().split('='));
  const last = new Map(pairs.map(([factor = '', strength]) => [factor, String(Number(strength))]));
  return new Map([...last].filter(([, strength]) => strength !== '0'));
}

export function saslProperties(items: readonly ConfigValue[]): string[] {
  return items.flatMap(valueWords).join().toLowerCase().split(',').filter(Boolean);
}

/** The index types that a value gives each attribute. `default` counts as an attribute. */
export function indexesOf(item: ConfigValue): Map<string, string> {
  const index = valueIf(item.statement, 'index');
  const [written = '', kinds = ''] = valueWords(item);
  const names = written.split(',').filter((name) => !index || /^default$/i.test(name));
  const meaning = indexKinds(index?.kinds.join() ?? kinds, schemaOf(item));
  const all = [...names, ...(index?.attributes.map(({ name }) => name) ?? [])];
  return new Map(all.map((name) => [name.toLowerCase(), meaning]));
}

const meanings = new WeakMap<ConfigValue, string>();

function readMeaning(item: ConfigValue, entry: CatalogEntry | undefined): string {
  const { statement } = item;
  const normal = entry?.normalForm?.(valueWords(item), schemaOf(item));
  if (normal) return JSON.stringify(normal);
  if (!statement?.entry) return JSON.stringify(item.value);
  return parsedMeaning({ ...statement, entry: statement.entry, value: statement.value }, schemaOf(item));
}

/** What a value means without regard to other values, defaults or global settings. */
export function ownMeaning(item: ConfigValue, entry = item.statement?.entry): string {
  if (!item.statement) return readMeaning(item, entry);
  const meaning = meanings.get(item) ?? readMeaning(item, entry);
  meanings.set(item, meaning);
  return meaning;
}
