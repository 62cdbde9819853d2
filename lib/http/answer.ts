// What a route declares that it answers, and how its result becomes a response.
import type { z } from 'zod';
import type { JsonText } from '@/lib/services/answers/json-text';
import type { Infer } from '@/lib/services/answers/schema-for';
import type { SessionCookies } from '@/lib/services/auth/sessions';

/** The schema of a JSON object, `'no-content'` for status 204, or the media types that a download can have. */
export type AnswerDeclaration =
  z.ZodType<unknown, object> | 'no-content' | { readonly download: readonly string[] };

/** A download is always an attachment, so that a user's file is never shown as one of our pages. */
interface Download<MediaType extends string> {
  readonly body: BodyInit;
  readonly type: MediaType;
  /** It goes into a header unescaped, so it must never be a user's text. */
  readonly name?: string;
}

export function download<const MediaType extends string>(
  body: BodyInit,
  type: MediaType,
  name?: string,
): Download<MediaType> {
  return { body, type, name };
}

interface WithCookies {
  readonly cookies: SessionCookies;
}

/** What `handle` must return for a declared answer. */
export type HandlerResult<Answer extends AnswerDeclaration> = Answer extends z.ZodType
  ? Infer<Answer> | JsonText<Infer<Answer>>
  : Answer extends { readonly download: readonly (infer MediaType extends string)[] }
    ? Download<MediaType | `${MediaType}; charset=utf-8`>
    : WithCookies | void;

export function statusOf({ answer, status }: { answer: AnswerDeclaration; status?: number }): number {
  return answer === 'no-content' ? 204 : (status ?? 200);
}

function headersOfDownload({ type, name }: Download<string>): HeadersInit {
  return {
    'content-type': type,
    'content-disposition': name ? `attachment; filename="${name}"` : 'attachment',
  };
}

/** Sends the result as it is. The compiler has checked it against `answer`, so it is not parsed. */
export function toResponse(answer: AnswerDeclaration, status: number, result: unknown): Response {
  if (answer === 'no-content') {
    const cookies = (result as WithCookies | undefined)?.cookies ?? [];
    return new Response(null, {
      status,
      headers: cookies.map((cookie): [string, string] => ['set-cookie', cookie]),
    });
  }
  if ('download' in answer) {
    const file = result as Download<string>;
    return new Response(file.body, { status, headers: headersOfDownload(file) });
  }
  return typeof result === 'string'
    ? new Response(result, { status, headers: { 'content-type': 'application/json' } })
    : Response.json(result, { status });
}
