// Ties the zod schemas that describe the API's answers to the types that the code uses.
import * as z from 'zod';

type Primitive = string | number | boolean | null | undefined;

/** Assignability ignores `readonly`, but the comparison of two generic functions does not. */
type IsReadonly<T> =
  (<U>() => U extends T ? 1 : 2) extends <U>() => U extends Readonly<T> ? 1 : 2 ? true : false;

/** It stops at a type that is already readonly, so the types of lower layers stay as they are. */
type DeepReadonly<T> = T extends Primitive
  ? T
  : T extends object
    ? IsReadonly<T> extends true
      ? T
      : { readonly [Key in keyof T]: DeepReadonly<T[Key]> }
    : T;

/** The type of the JSON that a schema accepts. Answers are never parsed, so its output type is of no use. */
export type Infer<Schema extends z.ZodType> = DeepReadonly<z.input<Schema>>;

declare const ABSENT: unique symbol;

/** Makes every field required, since a type with one more optional field is still assignable both ways. */
type Comparable<T> = T extends undefined
  ? typeof ABSENT
  : T extends Primitive
    ? T
    : T extends readonly (infer Item)[]
      ? readonly Comparable<Item>[]
      : { [Key in keyof T]-?: Comparable<T[Key]> };

type RequireSame<Declared, Actual> = [Declared] extends [Actual]
  ? [Actual] extends [Declared]
    ? unknown
    : { readonly theSchemaDiffersFrom: Actual }
  : { readonly theSchemaDiffersFrom: Actual };

/**
 * Describes a type of a lower layer, which cannot be inferred from a schema because that layer must not load zod.
 * It compiles only while the two have the same fields. `name` is its name in the OpenAPI document.
 */
export function schemaFor<T>(
  name: string,
): <Schema extends z.ZodType>(
  schema: Schema & RequireSame<Comparable<z.input<Schema>>, Comparable<T>>,
) => z.ZodType<T, T> {
  return (schema) => schema.meta({ id: name }) as z.ZodType as z.ZodType<T, T>;
}

/** The same check as `schemaFor`, for fields that are spread into a larger object. */
export function fieldsFor<T>(): <Fields extends z.ZodRawShape>(
  fields: Fields & RequireSame<Comparable<z.input<z.ZodObject<Fields>>>, Comparable<T>>,
) => Fields {
  return (fields) => fields;
}

/** Any string in the document, and a narrower type in the code, such as a code whose list grows with each release. */
export function typedString<T extends string>(): z.ZodType<T, T> {
  return z.string() as z.ZodType as z.ZodType<T, T>;
}

export const strings = z.array(z.string());
export const timestamp = z.iso.datetime();
