import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { Lookup } from '@/lib/amavis/types';
import { Prose } from '@/components/ui/text/Prose';

const SENDER_VERDICTS = {
  whitelisted: { text: 'Whitelisted', color: 'text-ok' },
  blacklisted: { text: 'Blacklisted', color: 'text-danger' },
  unlisted: { text: 'On neither list', color: undefined },
};

interface CardProps {
  title: string;
  verdict: ReactNode;
  color?: string;
  reason: string;
}

function Card({ title, verdict, color, reason }: CardProps): ReactNode {
  return (
    <div role="status" aria-label={title} className="min-w-0 rounded-lg border bg-surface p-3">
      <p className="text-xs font-medium text-muted">{title}</p>
      <p className={clsx('my-1 text-base font-semibold wrap-anywhere', color)}>{verdict}</p>
      <p className="wrap-anywhere text-muted">
        <Prose text={reason} />
      </p>
    </div>
  );
}

export function LookupOutcome({ lookup: { local, sender, bannedRules } }: { lookup: Lookup }): ReactNode {
  const listing = sender && SENDER_VERDICTS[sender.verdict];
  const rules = bannedRules.map(({ name, isUnknown }, at) => (
    <span key={at}>
      {at > 0 && ', '}
      {isUnknown ? (
        <s className="text-muted">
          {name}
          <span className="sr-only"> (unknown)</span>
        </s>
      ) : (
        name
      )}
    </span>
  ));
  return (
    <div className="grid gap-4 md:grid-cols-3">
      <Card
        title="The recipient is"
        verdict={local.isLocal ? 'Local' : 'Not local'}
        color={local.isLocal ? 'text-ok' : undefined}
        reason={local.reason}
      />
      <Card
        title="The sender is"
        verdict={listing?.text ?? 'Not given'}
        color={listing ? listing.color : 'text-muted'}
        reason={sender?.reason ?? 'Give a sender to try it on the white and black lists.'}
      />
      <Card
        title="Banned rules, in order"
        verdict={rules}
        reason={
          bannedRules.length > 1
            ? 'The names of all entries add up, best entry first, and `DEFAULT` comes last.'
            : 'No entry names a rule of its own.'
        }
      />
    </div>
  );
}
