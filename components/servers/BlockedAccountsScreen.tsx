'use client';

import { LockKeyhole } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BlockedAccounts } from '@/lib/slapd/password-policy/accounts';
import { Callout, ErrorCallout } from '../ui/Callout';
import { EmptyState } from '../ui/EmptyState';
import { countOf } from '../ui/format';
import { Loading } from '../ui/Loading';
import { Page } from '../ui/Page';
import { Panel } from '../ui/Panel';
import { Table } from '../ui/Table';
import { AccountBadges, UnlockButton } from './entry-panels/AccountControls';
import { EntryLink } from './entry-panels/EntryLink';
import { useServerFacts } from './entry-panels/use-server-facts';
import { useServer } from './use-server';

function Accounts({ accounts, cutOff, undeterminedCount }: BlockedAccounts): ReactNode {
  const actions = (
    <span key="" className="sr-only">
      Actions
    </span>
  );
  return (
    <>
      {cutOff && (
        <Callout tone="warn">
          {cutOff === 'requested' ? 'The console’s limit' : `The server’s ${cutOff} limit`} cut this list
          short, so there may be more.
        </Callout>
      )}
      {undeterminedCount > 0 && (
        <Callout tone="warn">
          For {countOf(undeterminedCount, 'account')}, expiry is unknown: your bind cannot read the policy, or
          cn=config, which names the default.
        </Callout>
      )}
      {accounts.length === 0 ? (
        <EmptyState icon={LockKeyhole} title="None found">
          No account that your bind can see is known to be locked, expired or marked for a new password.
        </EmptyState>
      ) : (
        <Panel title={countOf(accounts.length, 'account')} flush>
          <Table columns={['Account', 'State', 'Policy', actions]}>
            {accounts.map((account) => (
              <tr key={account.dn}>
                <td className="max-w-96">
                  <EntryLink dn={account.dn} />
                </td>
                <td>
                  <AccountBadges account={account} />
                </td>
                <td className="max-w-72">{account.policy.dn && <EntryLink dn={account.policy.dn} />}</td>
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
  const { name } = useServer();
  const { data, error, isPending } = useServerFacts<{ blocked?: BlockedAccounts }>([
    'password-policy',
    'accounts',
  ]);
  return (
    <Page title="Locked and expired accounts" toolbar={<span className="truncate">{name}</span>}>
      <ErrorCallout error={error} />
      {isPending && <Loading />}
      {data?.blocked && <Accounts {...data.blocked} />}
      {data && !data.blocked && (
        <EmptyState icon={LockKeyhole} title="This server shows no password policy">
          To lock accounts and let passwords expire, add <code>moduleload ppolicy</code>, and in the database{' '}
          <code>overlay ppolicy</code> with a <code>ppolicy_default</code>.
        </EmptyState>
      )}
    </Page>
  );
}
