import { ERROR_STATUS, ServiceError } from '@/lib/services/errors';
import type { SessionCookies } from '@/lib/services/sessions';

export function errorResponse(error: unknown): Response {
  if (error instanceof ServiceError) {
    const { code, message } = error;
    return Response.json({ error: { code, message } }, { status: ERROR_STATUS[code] });
  }
  // A client that hangs up in the middle of its request is no fault of ours.
  if ((error as NodeJS.ErrnoException).code !== 'ECONNRESET') console.error(error);
  const message = 'The console could not finish this. Its log says why.';
  return Response.json({ error: { code: 'internal', message } }, { status: 500 });
}

export function cookieResponse(cookies: SessionCookies): Response {
  return new Response(null, {
    status: 204,
    headers: cookies.map((cookie): [string, string] => ['set-cookie', cookie]),
  });
}

/** Users' files are never shown as a page of ours. Plain text gets compressed on its way. */
export function fileResponse(body: BodyInit): Response {
  return new Response(body, {
    headers: { 'content-type': 'text/plain', 'content-disposition': 'attachment' },
  });
}
