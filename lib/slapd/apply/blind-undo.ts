// Takes steps back from the journal alone, until cn=config can be read again.
import { guardsConfig } from '@/lib/plan/guards/lock-out';
import type { ServerConfig, Step } from '@/lib/plan/types';
import { LdapError } from '../connection/errors';
import { ConfigLink } from './config-link';
import { unlessUnreadable } from './read';
import type { BoundServer } from './types';

/** `steps` are those that may have been written. It throws if cn=config stays unreadable. */
export async function readAfterBlindUndo(server: BoundServer, steps: readonly Step[]): Promise<ServerConfig> {
  const link = new ConfigLink(server);
  for (const { undo } of steps.filter(guardsConfig).toReversed()) {
    const now = await link.read().catch(unlessUnreadable);
    if (now) return now;
    await link.awaitTurn();
    try {
      for (const write of undo) await link.send(write);
    } catch (error) {
      // The step may never have arrived, or be taken back already.
      if (!(error instanceof LdapError)) throw error;
    }
  }
  return link.read();
}
