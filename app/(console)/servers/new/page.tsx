import type { ReactNode } from 'react';
import { NewServerScreen } from '@/components/server/list/NewServerScreen';
import { RoleGate } from '@/components/shell/RoleGate';

export const metadata = { title: 'Add a server' };

export default function NewServerPage(): ReactNode {
  return (
    <RoleGate needs="admin">
      <NewServerScreen />
    </RoleGate>
  );
}
