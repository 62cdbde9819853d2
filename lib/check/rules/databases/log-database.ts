import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { lastSetting } from '@/lib/config/grammar';
import { selectDatabase } from '@/lib/config/model/select';
import type { Config, Database, Overlay } from '@/lib/config/model/types';

/** The database that an accesslog overlay writes to. */
export function logDatabaseOf({ databases }: Config, overlay: Overlay): Database | undefined {
  const suffix = lastSetting(overlay, 'logdb')?.value;
  return typeof suffix === 'string' ? selectDatabase(databases, suffix as NormalDn) : undefined;
}
