'use client';

import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { KeyRound, Plus, Trash2 } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import type { Account } from '@/lib/services/auth/caller';
import { hasRole, ROLES, ROLE_NAMES, type Role } from '@/lib/workspace/roles';
import { accountsQuery, setAccountRole } from '@/components/api/accounts';
import { tokensQuery } from '@/components/api/tokens';
import { useAccount } from '@/components/shared/account/use-account';
import { Badge } from '@/components/ui/Badge';
import { Button, IconButton } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { ActionsHeading, Table } from '@/components/ui/layout/Table';
import {
  AddAccountDialog,
  DeleteAccountDialog,
  liveTokensOf,
  LowerRoleDialog,
  ResetPasswordDialog,
  RoleSelect,
  toRole,
} from './AccountDialogs';
import { TokensPanel } from './TokensPanel';

const ROLE_MEANINGS: Record<Role, string> = {
  viewer: 'Reads and simulates, and may try changes in a draft. Never sees a secret.',
  editor:
    'Also sees secrets, saves and restores revisions, makes workspaces, uploads datasets and edits entries.',
  admin:
    'Also adds servers, applies changes, manages accounts and tokens, reads the audit log and deletes workspaces.',
};

function RolesPanel(): ReactNode {
  return (
    <Panel title="Roles" flush>
      <Table columns={['Role', 'What it may do']}>
        {ROLES.map((role) => (
          <tr key={role}>
            <td className="font-medium">{ROLE_NAMES[role]}</td>
            <td className="text-muted">{ROLE_MEANINGS[role]}</td>
          </tr>
        ))}
      </Table>
    </Panel>
  );
}

export function AccountsScreen(): ReactNode {
  const me = useAccount();
  const router = useRouter();
  const [dialog, setDialog] = useState<ReactNode>();
  const { data, error, refetch } = useQuery(accountsQuery);
  const client = useQueryClient();
  // Tokens follow their owner's account.
  const reload = (): Promise<unknown> => Promise.all([refetch(), client.invalidateQueries(tokensQuery)]);
  const close = (): void => {
    setDialog(undefined);
    setRole.reset();
    void reload();
  };
  const setRole = useMutation({
    mutationFn: async ({ account, role }: { account: Account; role: Role }) => {
      // The shell shows our own role, which may be the one that changed.
      const change = (): Promise<void> =>
        setAccountRole(account.id, role)
          .then(reload)
          .then(() => router.refresh());
      const owned = liveTokensOf(account, (await client.fetchQuery(tokensQuery)).tokens);
      const tokens = owned.filter((token) => !hasRole(role, token.role));
      if (tokens.length === 0) return change();
      setDialog(
        <LowerRoleDialog account={account} role={role} tokens={tokens} onConfirm={change} onClose={close} />,
      );
    },
  });
  const add = (
    <Button variant="primary" icon={Plus} onClick={() => setDialog(<AddAccountDialog onClose={close} />)}>
      Add account
    </Button>
  );
  return (
    <Page title="Accounts" actions={add}>
      <ErrorCallout error={error ?? setRole.error} />
      {data && !error && (
        <Panel title="Who can sign in" flush>
          <Table columns={['Username', 'Role', <ActionsHeading key="" />]}>
            {data.accounts.map((account) => (
              <tr key={account.id}>
                <td className="font-medium">
                  {account.username} {account.id === me.id && <Badge>you</Badge>}
                </td>
                <td>
                  <RoleSelect
                    aria-label={`Role of ${account.username}`}
                    value={account.role}
                    onChange={({ target }) => setRole.mutate({ account, role: toRole(target.value) })}
                  />
                </td>
                <td className="text-right">
                  {account.id !== me.id && (
                    <>
                      <IconButton
                        icon={KeyRound}
                        label={`Set a new password for ${account.username}`}
                        onClick={() => setDialog(<ResetPasswordDialog account={account} onClose={close} />)}
                      />
                      <IconButton
                        icon={Trash2}
                        label={`Delete ${account.username}`}
                        onClick={() => setDialog(<DeleteAccountDialog account={account} onClose={close} />)}
                      />
                    </>
                  )}
                </td>
              </tr>
            ))}
          </Table>
        </Panel>
      )}
      <TokensPanel />
      <RolesPanel />
      {dialog}
    </Page>
  );
}
