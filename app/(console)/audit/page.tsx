import type { ReactNode } from 'react';
import { AuditScreen } from '@/components/admin/audit/AuditScreen';
import { RoleGate } from '@/components/shell/RoleGate';

export const metadata = { title: 'Audit log' };

export default function AuditPage(): ReactNode {
  return (
    <RoleGate needs="admin">
      <AuditScreen />
    </RoleGate>
  );
}
