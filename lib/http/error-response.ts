import type { Logger } from 'pino';
import { ERROR_STATUS, ServiceError } from '@/lib/services/errors';
import { isStorageFull } from '@/lib/store/storage-full';
import { isStoreBusy } from '@/lib/store/waiting';

function refusal({ code, message }: ServiceError): Response {
  return Response.json({ error: { code, message } }, { status: ERROR_STATUS[code] });
}

function isTimeout(error: unknown): boolean {
  return ((error as Error).cause as Error | undefined)?.name === 'TimeoutError';
}

export function errorResponse(error: unknown, log: Logger): Response {
  if (error instanceof ServiceError) return refusal(error);
  const { code, name } = error as NodeJS.ErrnoException;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY' || (name === 'AbortError' && isTimeout(error)))
    return refusal(
      new ServiceError(
        'too-large',
        'This needs more than 4 GB of memory or ten minutes, so it was stopped. Ask for less at a time.',
      ),
    );
  // A client that hangs up in the middle of its request is no fault of ours.
  if (code !== 'ECONNRESET') log.error({ err: error }, 'A request failed');
  if (isStorageFull(error)) {
    const message =
      "The console's disk is full or cannot be written, so this was not stored. Make room on it, or delete a dataset or a workspace, then try again.";
    return refusal(new ServiceError('storage-full', message));
  }
  if (isStoreBusy(error)) {
    const message =
      "Another process keeps the console's store locked, so this was not stored. Try again once it ends.";
    return refusal(new ServiceError('store-busy', message));
  }
  const message = 'The console could not finish this. Its log says why.';
  return Response.json({ error: { code: 'internal', message } }, { status: 500 });
}
