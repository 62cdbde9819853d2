import type { ReactNode } from 'react';
import { RoleGate } from '@/components/shell/RoleGate';
import { NewWorkspaceScreen } from '@/components/workspace/list/NewWorkspaceScreen';

export const metadata = { title: 'New workspace' };

export default function NewWorkspacePage(): ReactNode {
  return (
    <RoleGate needs="editor">
      <NewWorkspaceScreen />
    </RoleGate>
  );
}
