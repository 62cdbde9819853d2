// Undoes steps without reading cn=config first, for when those steps have made it unreadable.
import { affectsConfigAccess } from '@/lib/plan/guards/lock-out';
import type { ServerConfig, Step } from '@/lib/plan/types';
import { LdapError } from '../connection/errors';
import { ConfigConnection } from './config-connection';
import { ignoreUnreadable } from './read';
import type { BoundServer } from './types';

/**
 * Undoes steps, last first, until cn=config can be read, and throws if it never can. `steps` are those that may
 * have been written.
 */
export async function undoUntilReadable(server: BoundServer, steps: readonly Step[]): Promise<ServerConfig> {
  const connection = new ConfigConnection(server);
  for (const { undo } of steps.filter(affectsConfigAccess).toReversed()) {
    const now = await connection.read().catch(ignoreUnreadable);
    if (now) return now;
    await connection.waitUntilWritable();
    try {
      for (const write of undo) await connection.send(write);
    } catch (error) {
      // The step may never have arrived, or be undone already.
      if (!(error instanceof LdapError)) throw error;
    }
  }
  return connection.read();
}
