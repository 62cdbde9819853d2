// The typed client. Only this folder uses it, and screens call the named functions beside it.
import { BASE_PATH, withQuery, type UrlQuery } from '@/components/paths';
import { errorFromResponse, unreachableError } from './errors';
import type { AnswerOf, CallOptions, MethodOf, OptionsArgument, Path, UrlOptions } from './route-inference';

interface AnyOptions {
  readonly params?: UrlQuery;
  readonly query?: UrlQuery;
  readonly body?: unknown;
}

function urlOf(path: string, { params = {}, query }: AnyOptions): string {
  const filled = path.replace(/\{(\w+)\}/g, (_all, name: string) => encodeURIComponent(params[name] ?? ''));
  return withQuery(`${BASE_PATH}/api/v1${filled}`, query);
}

function contentOf(body: unknown): RequestInit {
  if (body === undefined || body instanceof File) return { body };
  return { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
}

/** The URL of a route, for a link or an upload. The method only selects the types of the options. */
export function apiUrl<P extends Path, M extends MethodOf<P>>(
  method: M,
  path: P,
  ...options: OptionsArgument<UrlOptions<M, P>>
): string;
export function apiUrl(_method: string, path: string, options: AnyOptions = {}): string {
  return urlOf(path, options);
}

/** Calls a route and returns its answer. A failure is thrown as an `ApiError`. */
export function callApi<P extends Path, M extends MethodOf<P>>(
  method: M,
  path: P,
  ...options: OptionsArgument<CallOptions<M, P>>
): Promise<AnswerOf<M, P>>;
export async function callApi(method: string, path: string, options: AnyOptions = {}): Promise<unknown> {
  const response = await fetch(urlOf(path, options), { method, ...contentOf(options.body) }).catch(() => {
    throw unreachableError();
  });
  if (!response.ok) throw errorFromResponse(response.status, await response.text());
  const answer: unknown = response.status === 204 ? undefined : await response.json();
  return answer;
}
