import { selectDatabase } from '@/lib/config/model/select';
import { lastSetting } from '@/lib/config/model/settings';
import type { Config, Database, Overlay } from '@/lib/config/model/types';

/** The database that an accesslog overlay writes to. */
export function logDatabaseOf({ databases }: Config, overlay: Overlay): Database | undefined {
  const suffix = lastSetting(overlay, 'logdb')?.value;
  return suffix === undefined ? undefined : selectDatabase(databases, suffix);
}
