'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { serverPath } from '../paths';
import { useAccount } from '../shell/use-account';
import { Callout } from '../ui/Callout';
import { Page } from '../ui/Page';
import { BLANK_SERVER } from './blank-server';
import { ServerForm } from './ServerForm';

export function NewServerScreen(): ReactNode {
  const router = useRouter();
  const { isAdmin } = useAccount();
  return (
    <Page title="Add a server">
      {isAdmin ? (
        <ServerForm initial={BLANK_SERVER} onSaved={({ id }) => router.push(serverPath(id, 'directory'))} />
      ) : (
        <Callout>Only an administrator adds servers.</Callout>
      )}
    </Page>
  );
}
