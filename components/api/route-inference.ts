// Reads what each route takes and answers from the route's own declaration.
import type { z } from 'zod';
import type { Infer } from '@/lib/services/answers/schema-for';
import type { RouteTypes } from '@/app/api/route-types';

export type Path = keyof RouteTypes;
export type MethodOf<P extends Path> = keyof RouteTypes[P] & string;

type Declared<M extends MethodOf<P>, P extends Path, Part extends string> = RouteTypes[P][M] extends {
  spec: { [Key in Part]?: infer Declaration };
}
  ? Declaration
  : never;

type InputOf<Declaration> = Declaration extends z.ZodType ? Infer<Declaration> : undefined;

type ParamsOf<M extends MethodOf<P>, P extends Path> = InputOf<Declared<M, P, 'params'>>;
export type QueryOf<M extends MethodOf<P>, P extends Path> = InputOf<Declared<M, P, 'query'>>;
export type BodyOf<M extends MethodOf<P>, P extends Path> =
  Declared<M, P, 'upload'> extends string ? File : InputOf<Declared<M, P, 'body'>>;

type Received<Answer> = Answer extends z.ZodType ? Infer<Answer> : void;

export type AnswerOf<M extends MethodOf<P>, P extends Path> = Received<Declared<M, P, 'answer'>>;

/** An option that is forbidden if the route takes no such input, and optional if all its fields are. */
type Option<Name extends string, Value> = [Value] extends [undefined]
  ? { readonly [Key in Name]?: never }
  : Record<never, never> extends Value
    ? { readonly [Key in Name]?: Value }
    : { readonly [Key in Name]: Value };

export type UrlOptions<M extends MethodOf<P>, P extends Path> = Option<'params', ParamsOf<M, P>> &
  Option<'query', QueryOf<M, P>>;

/** A route that takes a body needs one even if all its fields are optional. */
type BodyOption<Body> = [Body] extends [undefined] ? { readonly body?: never } : { readonly body: Body };

/** A download has no JSON to read, so no call of it compiles. */
export type CallOptions<M extends MethodOf<P>, P extends Path> =
  Declared<M, P, 'answer'> extends { download: unknown }
    ? { readonly useApiUrlForDownloads: never }
    : UrlOptions<M, P> & BodyOption<BodyOf<M, P>> & { readonly signal?: AbortSignal };

/** The last argument, which may be left out if it has no required field. */
export type OptionsArgument<Options> =
  Record<never, never> extends Options ? [options?: Options] : [options: Options];
