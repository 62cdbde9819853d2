import { readEntryHistory, type EntryHistory } from '@/lib/slapd/entries/entry-history';
import type { Caller } from '../auth/caller';
import { withConnection } from '../servers/connections';

export function getEntryHistory(
  caller: Caller,
  serverId: string,
  dn: string,
): Promise<EntryHistory | undefined> {
  return withConnection(caller, serverId, {}, (connection) => readEntryHistory(connection, dn));
}
