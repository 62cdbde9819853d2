import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import { SAFE_METHODS } from './request-guard';

/** Pages poll, so reads are logged only when debugging. The query is left out: it holds DNs and filters. */
export function logRequest(
  log: Logger,
  request: IncomingMessage,
  response: ServerResponse,
  address: string,
): void {
  const start = performance.now();
  const { method = '', url = '' } = request;
  response.once('close', () => {
    const status = response.headersSent ? response.statusCode : undefined;
    const isRoutine = SAFE_METHODS.includes(method) && response.statusCode < 500;
    const ms = Math.round(performance.now() - start);
    log[isRoutine ? 'debug' : 'info']({ method, path: url.split('?')[0], status, ms, address }, 'Request');
  });
}
