'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { serverPath } from '@/components/paths';
import { BLANK_SERVER } from '@/components/shared/connection/blank-server';
import { ServerForm } from '@/components/shared/connection/ServerForm';
import { Page } from '@/components/ui/layout/Page';

export function NewServerScreen(): ReactNode {
  const router = useRouter();
  return (
    <Page title="Add a server">
      <ServerForm initial={BLANK_SERVER} onSaved={({ id }) => router.push(serverPath(id, 'directory'))} />
    </Page>
  );
}
