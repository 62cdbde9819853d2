import type { ReactNode } from 'react';
import { NewServerScreen } from '@/components/servers/NewServerScreen';
import { RoleGate } from '@/components/shell/RoleGate';

export const metadata = { title: 'Add a server' };

export default function NewServerPage(): ReactNode {
  return (
    <RoleGate needs="admin">
      <NewServerScreen />
    </RoleGate>
  );
}
