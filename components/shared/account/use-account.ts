'use client';

import { createContext, use } from 'react';
import type { Account } from '@/lib/services/auth/caller';
import { hasRole } from '@/lib/workspace/roles';

export const AccountContext = createContext<Account | undefined>(undefined);

export function useAccount(): Account & { canEdit: boolean; isAdmin: boolean } {
  const account = use(AccountContext);
  if (!account) throw new Error('useAccount needs the shell around it.');
  return { ...account, canEdit: hasRole(account.role, 'editor'), isAdmin: hasRole(account.role, 'admin') };
}
