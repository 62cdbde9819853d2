import { useMutation, useQueryClient } from '@tanstack/react-query';
import { LockOpen, RotateCcwKey } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import type { AccountState } from '@/lib/simulator/overlays/password-policy/account-state';
import type { AccountAction, PolicyAccount } from '@/lib/slapd/password-policy/accounts';
import { actOnAccount } from '@/components/api/server/password-policy';
import { useServer } from '@/components/shared/connection/use-server';
import { Badge } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { formatTime } from '@/components/ui/text/format';
import { OwnBindWarning } from './OwnBindWarning';

const LOCKS: Record<NonNullable<AccountState['lock']>['cause'], string> = {
  lockout: 'Locked',
  delay: 'Paused after a wrong password',
  'not-started': 'Not valid',
  ended: 'No longer valid',
  idle: 'Locked after a long time without a login',
  undetermined: 'May be locked',
};

export function AccountBadges({ account: { state } }: { account: PolicyAccount }): ReactNode {
  const { lock, isExpired, graceLoginsLeft, isReset } = state;
  return (
    <span className="inline-flex flex-wrap gap-1">
      {lock && (
        <Badge tone={lock.cause === 'undetermined' ? 'warn' : 'danger'}>
          {LOCKS[lock.cause]}
          {lock.until && ` until ${formatTime(lock.until)}`}
        </Badge>
      )}
      {isExpired && (
        <Badge tone="danger">
          Expired{graceLoginsLeft > 0 && `, ${countOf(graceLoginsLeft, 'login')} left`}
        </Badge>
      )}
      {isReset && <Badge tone="warn">Marked for a new password</Badge>}
    </span>
  );
}

function useAccountAction(dn: string): (action: AccountAction) => Promise<void> {
  const { id } = useServer();
  const client = useQueryClient();
  return async (action) => {
    // The entry, its history and the list of accounts have all changed. A refusal may mean that they were out of date.
    await actOnAccount(id, { dn, action }).finally(() =>
      client.invalidateQueries({ predicate: ({ queryKey }) => JSON.stringify(queryKey).includes(id) }),
    );
  };
}

export function UnlockButton({ account: { dn, state } }: { account: PolicyAccount }): ReactNode {
  const { canWrite } = useServer();
  const unlock = useMutation({
    mutationFn: useAccountAction(dn),
    onSuccess: () => toast.success('Unlocked.'),
    onError: (error) => toast.error(error.message, { duration: Infinity, closeButton: true }),
  });
  if (!canWrite || !state.hasLockMark) return null;
  return (
    <Button size="sm" icon={LockOpen} busy={unlock.isPending} onClick={() => unlock.mutate('unlock')}>
      Unlock
    </Button>
  );
}

export function ForceResetButton({ account: { dn, state, policy } }: { account: PolicyAccount }): ReactNode {
  const { canWrite } = useServer();
  const act = useAccountAction(dn);
  const [isAsking, setAsking] = useState(false);
  if (!canWrite || state.isReset) return null;
  return (
    <>
      <Button size="sm" icon={RotateCcwKey} onClick={() => setAsking(true)}>
        Force a reset
      </Button>
      {isAsking && (
        <FormDialog
          title="Force a new password?"
          description={`This sets pwdReset: after logging in, ${dn} may do nothing but change its password.`}
          submitLabel="Force a reset"
          onSubmit={() => act('force-reset')}
          onClose={() => setAsking(false)}
        >
          <OwnBindWarning dn={dn}>
            Everybody who uses this bind is shut out until its password is changed outside the console.
          </OwnBindWarning>
          {!policy.rules?.mustChange && (
            <Callout tone="warn">
              It takes effect only under a policy with pwdMustChange TRUE,{' '}
              {policy.rules ? 'which this one lacks' : 'and this one cannot be read'}.
            </Callout>
          )}
        </FormDialog>
      )}
    </>
  );
}
