import type { ReactNode } from 'react';
import { AccountsScreen } from '@/components/admin/accounts/AccountsScreen';
import { RoleGate } from '@/components/shell/RoleGate';

export const metadata = { title: 'Accounts' };

export default function AccountsPage(): ReactNode {
  return (
    <RoleGate needs="admin">
      <AccountsScreen />
    </RoleGate>
  );
}
