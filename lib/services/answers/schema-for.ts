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

type Label<T extends Primitive> = string extends T ? 'string' : number extends T ? 'number' : `${T}`;

/** Deep enough for every answer. The limit ends the walk through recursive types. */
type MaxDepth = 8;

/** A text for each field at any depth, such as `.steps[].flags[]: tls`. */
type Fields<T, Path extends string = '', Depth extends unknown[] = []> = T extends Primitive
  ? `${Path}: ${Label<T>}`
  : Depth['length'] extends MaxDepth
    ? never
    : T extends readonly (infer Item)[]
      ? Fields<Item, `${Path}[]`, Depth>
      : {
          [Key in keyof T]-?: Fields<
            T[Key],
            `${Path}.${string extends Key ? '*' : Key extends number | `${number}` ? '*' : Key & string}`,
            [...Depth, Key]
          >;
        }[keyof T];

/** `Fields` merges the members of a union, so each one's keys are compared too. The function makes that exact. */
type KeySets<T> = T extends Primitive ? never : (key: keyof T) => keyof T;

type Differences<A, B> = Exclude<Fields<A>, Fields<B>> | Exclude<KeySets<A>, KeySets<B>>;

/** Assignability would miss an optional field, and any field below the third nested array. */
type RequireSame<Schema, T> = [Differences<Schema, T> | Differences<T, Schema>] extends [never]
  ? unknown
  : { readonly onlyInSchema: Differences<Schema, T>; readonly onlyInType: Differences<T, Schema> };

/**
 * Describes a type of a lower layer, which cannot be inferred from a schema because that layer must not load zod.
 * It compiles only while the two have the same fields. `name` is its name in the OpenAPI document.
 */
export function schemaFor<T>(
  name: string,
): <Schema extends z.ZodType>(schema: Schema & RequireSame<z.input<Schema>, T>) => z.ZodType<T, T> {
  return (schema) => schema.meta({ id: name }) as z.ZodType as z.ZodType<T, T>;
}

/** The same check as `schemaFor`, for fields that are spread into a larger object. */
export function fieldsFor<T>(): <Shape extends z.ZodRawShape>(
  fields: Shape & RequireSame<z.input<z.ZodObject<Shape>>, T>,
) => Shape {
  return (fields) => fields;
}

/** Any string in the document, and a narrower type in the code, such as a code whose list grows with each release. */
export function typedString<T extends string>(): z.ZodType<T, T> {
  return z.string() as z.ZodType as z.ZodType<T, T>;
}

export const strings = z.array(z.string());
export const timestamp = z.iso.datetime();
