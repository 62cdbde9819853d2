'use client';

import { useQuery } from '@tanstack/react-query';
import { LockKeyhole, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { BlockedAccounts } from '@/lib/slapd/password-policy/blocked-accounts';
import { blockedAccountsQuery } from '@/components/api/server/password-policy';
import { AccountBadges, UnlockButton } from '@/components/server/entry-panels/AccountControls';
import { EntryLink } from '@/components/server/entry-panels/EntryLink';
import { LastAnswer } from '@/components/shared/connection/LastAnswer';
import { LimitNotice } from '@/components/shared/connection/LimitNotice';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { useServer } from '@/components/shared/connection/use-server';
import { IconButton } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { ActionsHeading, NOT_ON_PHONE, Table } from '@/components/ui/layout/Table';
import { formatTime } from '@/components/ui/text/format';
import { Prose } from '@/components/ui/text/Prose';

function Accounts({ accounts, cutOff, undeterminedCount, hasMoreUndetermined }: BlockedAccounts): ReactNode {
  return (
    <>
      {cutOff && (
        <LimitNotice limit={cutOff === 'requested' ? undefined : cutOff}>
          {cutOff === 'requested' ? 'The console’s limit' : `The server’s ${cutOff} limit`} cut this list
          short, so there may be more.
        </LimitNotice>
      )}
      {undeterminedCount > 0 && (
        <Callout tone="warn">
          For {hasMoreUndetermined && 'at least '}
          {countOf(undeterminedCount, 'account')}, expiry is unknown: your bind cannot read the policy, or
          cn=config, which names the default.
        </Callout>
      )}
      {accounts.length === 0 ? (
        <EmptyState icon={LockKeyhole} title="None found">
          No account that your bind can see is known to be locked, expired or marked for a new password.
        </EmptyState>
      ) : (
        <Panel
          title={countOf(accounts.length, 'account')}
          description="Each name opens its entry, with the rules that apply to it."
          flush
        >
          <Table
            columns={[
              'Account',
              'State',
              'Failed logins',
              'Password expiry',
              'Policy',
              <ActionsHeading key="" />,
            ]}
            notOnPhone={['Failed logins', 'Password expiry', 'Policy']}
          >
            {accounts.map((account) => (
              <tr key={account.dn}>
                <td className="min-w-32">
                  <EntryLink wraps dn={account.dn} />
                </td>
                <td className="max-lg:[&_span]:h-auto max-lg:[&_span]:shrink max-lg:[&_span]:whitespace-normal">
                  <AccountBadges account={account} />
                </td>
                <td className={`tabular-nums ${NOT_ON_PHONE}`}>{account.state.failures}</td>
                <td className={`whitespace-nowrap ${NOT_ON_PHONE}`}>
                  {account.state.expiresAt ? formatTime(account.state.expiresAt) : '–'}
                </td>
                <td className={`max-w-32 lg:max-w-56 ${NOT_ON_PHONE}`}>
                  {account.policy.dn ? <EntryLink dn={account.policy.dn} /> : '–'}
                </td>
                <td className="text-right">
                  <UnlockButton account={account} />
                </td>
              </tr>
            ))}
          </Table>
        </Panel>
      )}
    </>
  );
}

export function BlockedAccountsScreen(): ReactNode {
  const server = useServer();
  const query = useQuery(blockedAccountsQuery(server));
  const { data, error, refetch } = query;
  return (
    <Page
      title="Locked and expired accounts"
      toolbar={<span className="truncate">{server.name}</span>}
      actions={<IconButton icon={RefreshCw} label="Read again" onClick={() => void refetch()} />}
    >
      {!data && <LoadingOrError error={error} />}
      <LastAnswer of={query}>{data?.blocked && <Accounts {...data.blocked} />}</LastAnswer>
      {data && !data.blocked && (
        <EmptyState icon={LockKeyhole} title="This server shows no password policy">
          <Prose text="To lock accounts and let passwords expire, add `moduleload ppolicy`, and in the database `overlay ppolicy` with a `ppolicy_default`." />
        </EmptyState>
      )}
    </Page>
  );
}
