import type { Visitor } from '@/lib/services/auth/caller';
import type { Context } from '@/lib/services/context';

/** Set by our own HTTP server on each request, over whatever the client sent. */
export const CLIENT_ADDRESS_HEADER = 'x-slapd-console-client';

// `serve` and Next's pages are separate bundles in one process. This is all that they share.
const shared = globalThis as { slapdConsoleContext?: Context };

export function shareContext(context: Context): void {
  shared.slapdConsoleContext = context;
}

export function visitorOf(headers: Headers): Visitor {
  const context = shared.slapdConsoleContext;
  if (!context)
    throw new Error('Start the console with `npm start` or `slapd-console serve`, not with `next`.');
  return { context, address: headers.get(CLIENT_ADDRESS_HEADER) ?? undefined };
}
