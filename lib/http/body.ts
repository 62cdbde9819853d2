import { ServiceError } from '@/lib/services/errors';
import { tooLarge } from '@/lib/workspace/limits';

/** Stops reading at the limit, whatever length the request declared. */
export async function readBody(request: Request, what: string, limit: number): Promise<Buffer> {
  const refusal = (): ServiceError => new ServiceError('too-large', tooLarge(what, limit));
  if (Number(request.headers.get('content-length')) > limit) throw refusal();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (request.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > limit) throw refusal();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readJson(request: Request, limit: number): Promise<unknown> {
  if (!request.headers.get('content-type')?.startsWith('application/json')) {
    throw new ServiceError('invalid', 'Send the body as application/json.');
  }
  const bytes = await readBody(request, 'The request', limit);
  try {
    return JSON.parse(bytes.toString());
  } catch {
    // The parser's own message quotes the text, which may hold a password.
    throw new ServiceError('invalid', 'The body is not valid JSON.');
  }
}
