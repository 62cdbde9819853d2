import type { ReactNode } from 'react';
import { RoleGate } from '@/components/shell/RoleGate';
import { NewWorkspaceScreen } from '@/components/workspaces/NewWorkspaceScreen';

export const metadata = { title: 'New workspace' };

export default function NewWorkspacePage(): ReactNode {
  return (
    <RoleGate needs="editor">
      <NewWorkspaceScreen />
    </RoleGate>
  );
}
