import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { LiveEntry } from '../live-directory';

export interface EntryDialogProps {
  /** As it was when the dialog opened. */
  entry: LiveEntry;
  schema: Schema;
  onOpen: (dn: string | undefined) => void;
  onClose: () => void;
}

/** Splits a DN into its RDN, the RDN's attribute and the parent DN. */
export function splitDn(dn: string): { rdn: string; naming: string; parent: string } {
  const rdns = parseDn(dn);
  const [own = [], ...rest] = rdns.ok ? rdns.value : [];
  return { rdn: formatDn([own]), naming: own[0]?.type ?? 'cn', parent: formatDn(rest) };
}
