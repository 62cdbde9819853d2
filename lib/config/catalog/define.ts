// The row format in which the catalog is written, and the usual shapes of arguments.
import { memoize } from '@/lib/base/memo';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Grammar } from '../grammar';
import { each, one, oneOf, text } from '../grammars/combinators';
import { attribute, dn, dnAttribute, objectClass } from '../grammars/names';
import { INT_MAX, duration, integer, onOff, unsigned, unsignedLong } from '../grammars/numbers';
import { type Release, releasesBetween } from '../release';
import { moduleInfo } from './modules';
import type { CatalogEntry, Owner, ValueForm } from './types';

/** What a directive takes. The number of arguments is read off `usage`: `[…]` is optional, `...` repeats. */
export interface ArgumentShape<Value = unknown> {
  readonly usage: string;
  readonly grammar: Grammar<Value>;
  readonly form: ValueForm;
}

type Derived = 'name' | 'aliases' | 'attribute' | 'attributeAliases' | 'owner' | 'releases' | 'help';

/**
 * The types of names are inferred from the rows, so a row cannot use them. names.test-d.ts checks the names in
 * `replacedBy` and `removedWith` instead.
 */
export type Details = Partial<
  Omit<CatalogEntry, Derived | keyof ArgumentShape | 'replacedBy' | 'removedWith'>
> & {
  readonly since?: Release;
  readonly until?: Release;
  readonly replacedBy?: string;
  readonly removedWith?: string;
};

/** Keywords and attributes are lists split by spaces, the usual name first. */
export type Row<
  Keywords extends string = string,
  Attributes extends string = string,
  Value = unknown,
> = readonly [
  keywords: Keywords,
  attributes: Attributes,
  shape: ArgumentShape<Value>,
  help: string,
  details?: Details,
];

export type FirstWord<List extends string> = List extends `${infer First} ${string}` ? First : List;

/** The rows of one owner. `shared` holds the details that a row has unless it says otherwise. */
export interface RowGroup<R extends Row = Row> {
  readonly owner: Owner;
  readonly shared: Details;
  readonly rows: readonly R[];
}

export function takes<Value>(
  usage: string,
  grammar: Grammar<Value>,
  form: ValueForm = 'words',
): ArgumentShape<Value> {
  return { usage, grammar, form };
}

export function choice<const Word extends string>(...words: Word[]): ArgumentShape<Word> {
  return takes(words.join('|'), one(oneOf(...words)));
}

export function choices<const Word extends string>(usage: string, ...words: Word[]): ArgumentShape<Word[]> {
  return takes(`${usage}...`, each(oneOf(...words)), 'each');
}

export function number(usage: string, lowest = -INT_MAX - 1, highest = INT_MAX): ArgumentShape<number> {
  return takes(usage, one(integer(lowest, highest)), 'integer');
}

export function word(usage: string): ArgumentShape<string> {
  return takes(usage, one(text));
}

/** One argument, which cn=config holds without quotes. */
export function wholeValue(usage: string): ArgumentShape<string> {
  return takes(usage, one(text), 'whole');
}

export const SWITCH = takes('on|off', one(onOff), 'boolean');
export const FLAG = takes('[on|off]', one(onOff, true), 'boolean');
export const COUNT = number('<count>');
export const UNSIGNED = takes('<count>', one(unsigned), 'integer');
export const BYTES = takes('<bytes>', one(unsignedLong), 'integer');
export const SECONDS = number('<seconds>');
export const DURATION = takes('<time>', one(duration()));
export const DN = takes('[<dn>]', one(dn, ROOT_DN), 'whole');
export const ATTRIBUTE = takes('<attribute>', one(attribute));
export const DN_ATTRIBUTE = takes('<attribute>', one(dnAttribute));
export const CLASS = takes('<class>', one(objectClass));
export const ATTRIBUTES = takes('<attribute>...', each(attribute), 'each');
export const FILE = word('<file>');
export const FOLDER = word('<folder>');
export const ANY_ARGUMENTS = takes('[<argument>...]', each(text));

export const OFF: Details = { default: 'off' };
export const SECRET: Details = { secret: 'arguments' };

const argumentCounts = memoize((usage: string): { minArgs: number; maxArgs: number } => {
  const parts = usage.match(/(?:\[(?:[^[\]]|\[[^\]]*\])*\]|\([^)]*\)|<[^>]*>|[^\s[(<])+/g) ?? [];
  const required = parts.filter((part) => !/^\[[^[\]]*(\[[^\]]*\][^[\]]*)*\](\.\.\.)?$/.test(part));
  return { minArgs: required.length, maxArgs: /\.\.\.\]?$/.test(usage) ? Infinity : parts.length };
});

function namesIn(list: string): string[] {
  return list.split(' ').filter(Boolean);
}

export function entriesOfGroup({ owner, shared, rows }: RowGroup): CatalogEntry[] {
  const ownReleases = moduleInfo(owner)?.releases;
  return rows.map(([keywords, attributes, shape, help, own]) => {
    const { since, until, ...details } = { ...shared, ...own };
    const [name = '', ...aliases] = namesIn(keywords);
    const [attribute, ...attributeAliases] = namesIn(attributes);
    return {
      name,
      aliases,
      attribute,
      attributeAliases,
      owner,
      help,
      releases: releasesBetween(since, until).filter((release) => ownReleases?.includes(release) ?? true),
      scope: owner.kind === 'overlay' ? 'overlay' : 'database',
      repeats: shape.form === 'each' ? 'yes' : 'no',
      live: attribute ? 'immediate' : 'never',
      ...shape,
      ...argumentCounts(shape.usage),
      ...details,
    } as CatalogEntry;
  });
}

export function core<const Rows extends readonly Row[]>(shared: Details, rows: Rows): RowGroup<Rows[number]> {
  return { owner: { kind: 'core', name: 'core' }, shared, rows };
}

export function backend<const Rows extends readonly Row[]>(
  name: string,
  rows: Rows,
  shared: Details = {},
): RowGroup<Rows[number]> {
  return { owner: { kind: 'backend', name }, shared, rows };
}

export function overlay<const Rows extends readonly Row[]>(
  name: string,
  rows: Rows,
  shared: Details = {},
): RowGroup<Rows[number]> {
  return { owner: { kind: 'overlay', name }, shared, rows };
}

export function withDetails<R extends Row>(row: R, more: Details): R {
  const amendedRow: Row = [row[0], row[1], row[2], row[3], { ...row[4], ...more }];
  return amendedRow as R;
}

export function withShape<R extends Row, Value>(row: R, shape: ArgumentShape<Value>): Row<R[0], R[1], Value> {
  return [row[0], row[1], shape, row[3], row[4]];
}

export function withAttributes<R extends Required<Row>, Attributes extends string>(
  row: R,
  attributes: Attributes,
): readonly [R[0], Attributes, R[2], string, R[4]] {
  return [row[0], attributes, row[2], row[3], row[4]];
}

/** Gives more details to the rows with these keywords. */
export function withDetailsFor<R extends Row, const More extends Details>(
  rows: readonly R[],
  keywords: readonly NoInfer<R[0]>[],
  more: More,
): (R | readonly [never, never, never, string, More])[] {
  return rows.map((row) => (keywords.includes(row[0]) ? withDetails(row, more) : row));
}

export type FormerRow<Keywords extends string, Current extends Row> = readonly [
  Keywords,
  '',
  Current[2],
  string,
  { readonly replacedBy: FirstWord<Current[0]> },
];

/** The row of an older keyword that does the same as a current one, and shares its grammar. */
export function formerly<Keywords extends string, Current extends Row>(
  keywords: Keywords,
  current: Current,
  older: Details = {},
): FormerRow<Keywords, Current> {
  const replacedBy = namesIn(current[0])[0] as FirstWord<Current[0]>;
  const details = { ...current[4], since: undefined, ...older, replacedBy };
  return [keywords, '', current[2], `An older name of ${replacedBy}.`, details];
}
