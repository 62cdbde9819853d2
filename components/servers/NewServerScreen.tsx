'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import type { ServerInput } from '@/lib/services/servers/input';
import { serverPath } from '../paths';
import { useAccount } from '../shell/use-account';
import { Callout } from '../ui/Callout';
import { Page } from '../ui/Page';
import { ServerForm } from './ServerForm';

const BLANK: ServerInput = {
  name: '',
  url: '',
  startTls: true,
  ca: '',
  timeoutSeconds: 15,
  readOnly: false,
  bind: { kind: 'simple', dn: '', password: '' },
  configBind: null,
  bindRole: 'admin',
  workspaceId: null,
};

export function NewServerScreen(): ReactNode {
  const router = useRouter();
  const { isAdmin } = useAccount();
  return (
    <Page title="Add a server">
      {isAdmin ? (
        <ServerForm initial={BLANK} onSaved={({ id }) => router.push(serverPath(id, 'directory'))} />
      ) : (
        <Callout>Only an administrator adds servers.</Callout>
      )}
    </Page>
  );
}
