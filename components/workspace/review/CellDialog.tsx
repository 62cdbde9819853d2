'use client';
import type { ReactNode } from 'react';
import { type GrantsAt, buildsOnUsers } from '@/lib/analysis/review/export/cells';
import { branchName, columnName, fullName, unusedWords } from '@/lib/analysis/review/export/words';
import type { Grant, ReviewColumn, ReviewRow } from '@/lib/analysis/review/grants/types';
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { QuotedLines } from '@/components/shared/impact/QuotedLines';
import { AccessBadge } from '@/components/shared/simulation/AccessBadge';
import { AskLink } from '@/components/shared/simulation/AskLink';
import { IdentityList } from '@/components/shared/simulation/IdentityList';
import { Callout } from '@/components/ui/Callout';
import { Dialog } from '@/components/ui/Dialog';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Prose } from '@/components/ui/text/Prose';
import { WrappedDnText } from '@/components/ui/text/WrappedDnText';

function Identities({ summary, dns }: { summary: string; dns: readonly string[] }): ReactNode {
  return (
    <Disclosure summary={summary} startsOpen={dns.length <= 3} className="text-xs text-muted">
      <div className="pl-5">
        <IdentityList dns={dns} />
      </div>
    </Disclosure>
  );
}

function GrantDetails({ grant }: { grant: Grant }): ReactNode {
  const {
    access,
    conditions,
    identities,
    entryCount,
    lines,
    example,
    undetermined,
    unusedLevels = [],
  } = grant;
  return (
    <li className="flex flex-col gap-2 rounded-lg border p-3 wrap-anywhere">
      <p>
        <AccessBadge access={access} />{' '}
        {[`on ${countOf(entryCount, 'entry', 'entries')}`, ...conditions].join('; ')}
      </p>
      {undetermined && (
        <Callout tone="warn">
          <Prose text={undetermined} />
        </Callout>
      )}
      {unusedWords(grant) && (
        <p className="text-warn">No logged request used {listed(unusedLevels, 'or')}.</p>
      )}
      {identities && (
        <Identities
          summary={`Only for ${countOf(identities.length, 'identity', 'identities')}`}
          dns={identities}
        />
      )}
      {lines.length > 0 && <QuotedLines lines={lines} />}
      <div className="flex items-start gap-3">
        <p className="min-w-0 flex-1 text-xs text-muted">
          <WrappedDnText
            text={`Example: may ${fullName(example.as ?? '')} ${example.level} ${example.attribute} of ${branchName(example.entry)}?`}
          />
        </p>
        <AskLink question={example} />
      </div>
    </li>
  );
}

interface CellDialogProps {
  row: ReviewRow;
  column: ReviewColumn;
  users: ReviewRow | undefined;
  grantsAt: GrantsAt;
  onClose: () => void;
}

export function CellDialog({ row, column, users, grantsAt, onClose }: CellDialogProps): ReactNode {
  const own = grantsAt(row.id, column.id);
  const inherited = users && buildsOnUsers(row, own) ? grantsAt(users.id, column.id) : [];
  const grants = [...own, ...inherited];
  return (
    <Dialog title={row.label} description={<WrappedDnText text={columnName(column)} />} onClose={onClose}>
      {inherited.length > 0 && (
        <p>
          {own.length > 0 ? 'Apart from acting as others, this' : 'This'} row has what everybody signed in
          has.
        </p>
      )}
      {grants.length === 0 ? (
        <p>No rule gives this row any access here.</p>
      ) : (
        <ul className="flex flex-col gap-2">
          {grants.map((grant, index) => (
            <GrantDetails key={index} grant={grant} />
          ))}
        </ul>
      )}
      {row.identities.length > 0 && (
        <Identities
          summary={`${countOf(row.identities.length, 'identity', 'identities')} in this row`}
          dns={row.identities}
        />
      )}
      <Disclosure
        summary={`${countOf(column.attributes.length, 'attribute')} in this column`}
        className="text-xs text-muted"
      >
        <p className="pl-5 font-mono text-xs wrap-anywhere">{column.attributes.join(', ')}</p>
      </Disclosure>
    </Dialog>
  );
}
