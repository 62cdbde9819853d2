'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { serverPath } from '../paths';
import { Page } from '../ui/Page';
import { BLANK_SERVER } from './blank-server';
import { ServerForm } from './ServerForm';

export function NewServerScreen(): ReactNode {
  const router = useRouter();
  return (
    <Page title="Add a server">
      <ServerForm initial={BLANK_SERVER} onSaved={({ id }) => router.push(serverPath(id, 'directory'))} />
    </Page>
  );
}
