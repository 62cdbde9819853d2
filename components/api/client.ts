// The typed client. Only this folder uses it, and screens call the named functions beside it.
import { ROLE_HEADER } from '@/lib/workspace/roles';
import { BASE_PATH, withQuery, type UrlQuery } from '@/components/paths';
import { errorFromResponse, isUnanswered, unreachableError } from './errors';
import { forgetUnanswered, idempotencyKey, markAnswered, requestId } from './repeats';
import type { AnswerOf, CallOptions, MethodOf, OptionsArgument, Path, UrlOptions } from './route-inference';

interface AnyOptions {
  readonly params?: UrlQuery;
  readonly query?: UrlQuery;
  readonly body?: unknown;
  readonly signal?: AbortSignal;
}

/** Each is told the account's role with every answer. */
export const roleListeners = new Set<(role: string) => void>();

function urlOf(path: string, { params = {}, query }: AnyOptions): string {
  const filled = path.replace(/\{(\w+)\}/g, (_all, name: string) => encodeURIComponent(params[name] ?? ''));
  return withQuery(`${BASE_PATH}/api/v1${filled}`, query);
}

function contentOf(body: unknown): { body?: string | File; headers?: Record<string, string> } {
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
  const url = urlOf(path, options);
  const { body, headers } = contentOf(options.body);
  const request = method === 'POST' ? requestId(url, body) : undefined;
  const sent = { ...headers, ...(request && { 'idempotency-key': idempotencyKey(request) }) };
  const { signal } = options;
  const fail = (): never => {
    signal?.throwIfAborted();
    throw unreachableError();
  };
  const response = await fetch(url, { method, body, headers: sent, signal }).catch(fail);
  const text = await response.text().catch(fail);
  const role = response.headers.get(ROLE_HEADER);
  if (role) for (const listener of roleListeners) listener(role);
  const error = response.ok ? undefined : errorFromResponse(response.status, text);
  if (request && !isUnanswered(error)) markAnswered(request);
  if (error) throw error;
  if (method === 'DELETE') forgetUnanswered();
  const answer: unknown = response.status === 204 ? undefined : JSON.parse(text);
  return answer;
}
