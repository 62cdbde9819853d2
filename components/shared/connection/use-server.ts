'use client';

import { createContext, use } from 'react';
import type { ServerSummary } from '@/lib/services/servers/servers';

export const ServerContext = createContext<ServerSummary | undefined>(undefined);

/** The open server, as the signed-in user may use it. */
export function useServer(): ServerSummary {
  const server = use(ServerContext);
  if (!server) throw new Error('useServer needs a ServerProvider around it.');
  return server;
}
