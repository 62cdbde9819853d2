'use client';

import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasRole, ROLE_NAMES, type Role } from '@/lib/workspace/roles';
import { useAccount } from '@/components/shared/account/use-account';
import { EmptyState } from '@/components/ui/layout/EmptyState';

/** Hides a screen on which the services would refuse everything. It is not a security check. */
export function RoleGate({ needs, children }: { needs: Role; children: ReactNode }): ReactNode {
  const { role } = useAccount();
  if (hasRole(role, needs)) return children;
  return (
    <EmptyState isScreen icon={Lock} title={`This screen needs the role ${ROLE_NAMES[needs]}`}>
      Yours is {ROLE_NAMES[role]}. An administrator can change it under Accounts.
    </EmptyState>
  );
}
