import type { ReactNode } from 'react';
import { ServerProvider } from '@/components/shared/connection/ServerProvider';

interface LayoutProps {
  params: Promise<{ serverId: string }>;
  children: ReactNode;
}

export default async function ServerLayout({ params, children }: LayoutProps): Promise<ReactNode> {
  const { serverId } = await params;
  return (
    <ServerProvider key={serverId} id={serverId}>
      {children}
    </ServerProvider>
  );
}
