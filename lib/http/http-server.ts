import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { auditRefusal } from '@/lib/services/audit/refusals';
import type { Visitor } from '@/lib/services/auth/caller';
import type { Context } from '@/lib/services/context';
import { packagePath } from '@/lib/store/package-path';
import { builtBasePath, checkPublicPath } from './base-path';
import { CLIENT_ADDRESS_HEADER, shareContext } from './current-context';
import { clientAddress, refusalReason, type HostSettings } from './request-guard';
import { logRequest } from './request-log';
import { SECURITY_HEADERS, contentSecurityPolicy } from './security-headers';

/** Long enough for the largest dataset over a slow line. */
const REQUEST_TIMEOUT_MS = 30 * 60 * 1000;
const STOP_GRACE_MS = 3000;
const UNUSED_FEATURE_HEADERS = ['next-action', 'x-prerender-revalidate'];
const LOOPBACK = ['127.0.0.1', '::1'];
const LISTEN_PROBLEMS: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Choose another with --port.',
  EACCES: 'this user may not use that port. Choose another with --port.',
  EADDRNOTAVAIL: 'this machine has no such address. Check --host.',
  ENOTFOUND: 'the name is unknown. Check --host.',
};

export interface ServerOptions extends HostSettings {
  readonly port: number;
  readonly isDevelopment: boolean;
}

export interface RunningServer {
  readonly url: string;
  stop(): Promise<void>;
}

type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Returns whether the request may go on. */
function guard(
  visitor: Visitor,
  request: IncomingMessage,
  response: ServerResponse,
  options: ServerOptions,
): boolean {
  const policy = contentSecurityPolicy(options.isDevelopment);
  response.setHeaders(new Headers({ ...SECURITY_HEADERS, 'content-security-policy': policy }));
  const message = refusalReason(request.method ?? '', request.headers, options);
  if (message) {
    void auditRefusal(visitor, request, message);
    response.writeHead(403, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ error: { code: 'forbidden', message } }));
    return false;
  }
  // Next takes the nonce for its scripts from the request.
  request.headers['content-security-policy'] = policy;
  // The build blanks Next's keys for these features, since every installation would share them.
  for (const name of UNUSED_FEATURE_HEADERS) delete request.headers[name];
  return true;
}

async function listen(server: Server, { host, port }: ServerOptions): Promise<number> {
  await once(server.listen(port, host), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const problem = LISTEN_PROBLEMS[cause.code ?? ''] ?? cause.message;
    throw new Error(`cannot listen on ${host}, port ${port}: ${problem}`, { cause });
  });
  return (server.address() as AddressInfo).port;
}

async function loadPages(httpServer: Server, port: number, options: ServerOptions): Promise<Handler> {
  const { isDevelopment: dev, host: hostname } = options;
  Object.assign(process.env, { NODE_ENV: dev ? 'development' : 'production', NEXT_TELEMETRY_DISABLED: '1' });
  const { default: next } = await import('next');
  const app = next({ dev, dir: packagePath(), hostname, port, httpServer });
  await app.prepare();
  return app.getRequestHandler();
}

function browsableOrigin({ host, publicUrl }: HostSettings, port: number): string {
  if (publicUrl) return publicUrl.origin;
  if (host === '0.0.0.0' || host === '::') return `http://127.0.0.1:${port}`;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

export async function startServer(context: Context, options: ServerOptions): Promise<RunningServer> {
  const basePath = options.isDevelopment ? '' : builtBasePath();
  checkPublicPath(options.publicUrl, basePath);
  // Next reads next.config.mjs again when it starts.
  process.env.SLAPD_CONSOLE_BASE_PATH = basePath;
  shareContext(context);
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS });
  const port = await listen(server, options);
  const pages = loadPages(server, port, options);
  server.on('request', (request, response) => {
    const address = clientAddress(request.socket.remoteAddress ?? '', request.headers, options);
    request.headers[CLIENT_ADDRESS_HEADER] = address;
    logRequest(context.log, request, response, address);
    if (!guard({ context, address }, request, response, options)) return;
    // On one machine, compressing takes longer than sending.
    if (!options.publicUrl && LOOPBACK.includes(address)) delete request.headers['accept-encoding'];
    pages.then((handle) => handle(request, response)).catch(() => response.destroy());
  });
  const stop = async (): Promise<void> => {
    setTimeout(() => server.closeAllConnections(), STOP_GRACE_MS).unref();
    await once(server.close(), 'close');
  };
  await pages.catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  return { url: browsableOrigin(options, port) + basePath, stop };
}
