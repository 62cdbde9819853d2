import type { ReactNode } from 'react';
import { WorkspaceProvider } from '@/components/shared/draft/WorkspaceProvider';
import { SimulationProvider } from '@/components/shared/simulation/SimulationProvider';
import { KeptChangesProvider } from '@/components/workspace/access/KeptChangesProvider';

interface LayoutProps {
  params: Promise<{ workspaceId: string }>;
  children: ReactNode;
}

export default async function WorkspaceLayout({ params, children }: LayoutProps): Promise<ReactNode> {
  const { workspaceId } = await params;
  return (
    <WorkspaceProvider key={workspaceId} id={workspaceId}>
      <SimulationProvider>
        <KeptChangesProvider>{children}</KeptChangesProvider>
      </SimulationProvider>
    </WorkspaceProvider>
  );
}
