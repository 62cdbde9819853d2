import { toast } from 'sonner';
import { limitAmong, limitsAdvice } from '@/lib/ldap/limits-line';
import type { DatasetSnapshot } from '@/lib/services/workspaces/workspaces';
import { Prose } from '@/components/ui/text/Prose';

/** A server does not tell a client whether it is the rootdn, nor what it hides from it. */
export const HIDDEN_FROM_SNAPSHOT =
  'Unless your bind is the rootdn, what the access rules hide from it is missing from the dataset. That is often passwords, memberOf and the state of locks, so answers about logins and groups may be undetermined or wrong.';

/** It stays until it is closed, since it holds a line to copy. */
export function warnOfGaps(lead: string, { gaps, takenAs }: Pick<DatasetSnapshot, 'gaps' | 'takenAs'>): void {
  const limit = limitAmong(gaps);
  const description = limit && <Prose text={limitsAdvice(takenAs, limit)} />;
  toast.warning(`${lead} ${gaps.join(' ')}`, { description, duration: Infinity, closeButton: true });
}
