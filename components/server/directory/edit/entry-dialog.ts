import type { Schema } from '@/lib/ldap/schema/schema';
import type { LiveEntry } from '../live-directory';

export interface EntryDialogProps {
  /** As it was when the dialog opened. */
  entry: LiveEntry;
  schema: Schema;
  onOpen: (dn: string | undefined) => void;
  onClose: () => void;
}
