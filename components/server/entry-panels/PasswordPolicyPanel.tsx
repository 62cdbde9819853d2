import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import type { PolicyRules } from '@/lib/simulator/overlays/password-policy/account-state';
import type { AppliedPolicy } from '@/lib/slapd/password-policy/policies';
import { isOutage } from '@/components/api/errors';
import { policyAccountQuery } from '@/components/api/server/password-policy';
import { useServer } from '@/components/shared/connection/use-server';
import { ErrorCallout } from '@/components/ui/Callout';
import { Facts } from '@/components/ui/layout/Facts';
import { Panel } from '@/components/ui/layout/Panel';
import { formatTime } from '@/components/ui/text/format';
import { AccountBadges, ForceResetButton, UnlockButton } from './AccountControls';
import { EntryLink } from './EntryLink';

const SOURCES: Record<AppliedPolicy['source'], string> = {
  entry: 'named by the entry',
  default: 'the database’s default',
  none: 'None: the entry names none, and its database has no default.',
  unknown: 'The database’s default, if it has one. Only cn=config tells, and your bind cannot read it.',
};
const UNITS = [
  [86_400, 'day'],
  [3600, 'hour'],
  [60, 'minute'],
] as const;

function duration(seconds: number): string {
  const [size, unit] = UNITS.find(([size]) => seconds % size === 0) ?? [1, 'second'];
  return countOf(seconds / size, unit);
}

function describeRules({
  minLength,
  maxAge,
  inHistory,
  locksOut,
  maxFailure,
  lockoutDuration,
}: PolicyRules): string {
  const lockLasts = lockoutDuration > 0 ? `for ${duration(lockoutDuration)}` : 'until it is unlocked';
  return [
    minLength > 0 && `At least ${countOf(minLength, 'character')}.`,
    maxAge > 0 && `Lasts ${duration(maxAge)}.`,
    inHistory > 0 && `Differs from the last ${inHistory}.`,
    locksOut && maxFailure > 0 && `After ${countOf(maxFailure, 'failure')} the account locks ${lockLasts}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Shows nothing for an entry that no password policy covers. */
export function PasswordPolicyPanel({ dn }: { dn: string }): ReactNode {
  const { data, error } = useQuery(policyAccountQuery(useServer(), dn));
  const account = data?.account;
  if (!account || (error && !isOutage(error)))
    return <ErrorCallout error={isOutage(error) ? null : error} className="m-4" />;
  const { policy, state } = account;
  const actions = (
    <>
      <UnlockButton account={account} />
      <ForceResetButton account={account} />
    </>
  );
  const source = (
    <>
      {policy.dn && <EntryLink dn={policy.dn} />} <span className="text-muted">{SOURCES[policy.source]}</span>
    </>
  );
  return (
    <Panel
      title="Password policy"
      className="m-4 mb-0 shrink-0 last:mb-4"
      description={<AccountBadges account={account} />}
      actions={actions}
    >
      <Facts
        facts={{
          Policy: source,
          Rules: policy.rules
            ? describeRules(policy.rules)
            : policy.dn && 'The policy is missing, or hidden from your bind.',
          Changed: state.changedAt && formatTime(state.changedAt),
          [state.isExpired ? 'Expired' : 'Expires']: state.expiresAt && formatTime(state.expiresAt),
          'Failed logins': state.failures,
        }}
      />
    </Panel>
  );
}
