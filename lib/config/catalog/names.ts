// The names of directives and cn=config attributes as types, inferred from the catalog's rows.
// A grammar that uses these names needs a type annotation, or the inference becomes circular (TS7022).
import type { CatalogRow } from './catalog';
import type { FirstWord, Row } from './define';
import type { CatalogEntry } from './types';

type Words<List extends string> = List extends `${infer First} ${infer Rest}` ? First | Words<Rest> : List;
type ValueOfRow<R> = R extends Row<string, string, infer Value> ? Exclude<Value, undefined> : never;
type Values = { [R in CatalogRow as FirstWord<R[0]>]: ValueOfRow<R> };
type ReplacedRow = Extract<CatalogRow, { readonly 4: { readonly replacedBy: string } }>;

/** The `name` of any catalog entry. */
export type DirectiveName = FirstWord<CatalogRow[0]>;

/** The names that look-ups take. Each also finds the older keywords that it replaced. */
export type CurrentName = Exclude<DirectiveName, FirstWord<ReplacedRow[0]>>;

/** What a directive's grammar returns. Where several owners have the directive, it is the union. */
export type DirectiveValue<Name extends DirectiveName> = Values[Name];

/** The newest name of a directive's cn=config attribute. */
export type AttributeName = Exclude<FirstWord<CatalogRow[1]>, ''>;

/** Any keyword or attribute that a text may use, aliases included. */
export type WrittenName = Exclude<Words<CatalogRow[0] | CatalogRow[1]>, ''>;

declare const fromInput: unique symbol;

/** A name in our source, which the compiler checks, or one that a server or a user gave. */
export type AnyAttributeName = AttributeName | (string & { readonly [fromInput]: true });

/** Marks a name that a server or a user gave. The catalog need not know it. */
export function attributeFromInput(name: string): AnyAttributeName {
  return name as AnyAttributeName;
}

/** Whether an attribute is one of these, in any case. */
export function isAttribute(name: string | undefined, ...names: readonly AttributeName[]): boolean {
  const lower = name?.toLowerCase();
  return names.some((each) => each.toLowerCase() === lower);
}

/** `multiprovider` for `mirrormode`, and so on. */
export function currentName({ name, replacedBy }: CatalogEntry): CurrentName {
  return replacedBy ?? (name as CurrentName);
}

/** Whether an entry is one of these directives, or an older keyword for one. */
export function isDirective(entry: CatalogEntry | undefined, ...names: readonly CurrentName[]): boolean {
  return !!entry && names.includes(currentName(entry));
}
