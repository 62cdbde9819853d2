import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { escapeFilterValue } from '@/lib/ldap/filter/filter';
import { limitAmong } from '@/lib/ldap/limits-line';
import { isOutage } from '@/components/api/errors';
import { EntryHistoryPanel } from '@/components/server/entry-panels/EntryHistoryPanel';
import { PasswordPolicyPanel } from '@/components/server/entry-panels/PasswordPolicyPanel';
import { LimitNotice } from '@/components/shared/connection/LimitNotice';
import { AttributeTable } from '@/components/shared/tree/AttributeTable';
import { EntryHeader } from '@/components/shared/tree/EntryHeader';
import { Prose } from '@/components/ui/text/Prose';
import { EntryActions, type EntryDialog } from './EntryActions';
import type { LiveEntry } from './live-directory';
import { useLiveDirectory } from './use-live-directory';

interface EntryViewProps {
  entry: LiveEntry;
  onOpen: (dn: string) => void;
  onStart: (dialog: EntryDialog) => void;
}

/** Found by a search, so it needs no memberof overlay. */
function MemberOf({ entry, onOpen }: Omit<EntryViewProps, 'onStart'>): ReactNode {
  const { directory, key } = useLiveDirectory();
  const uids = entry.attributes.find(({ name }) => name === 'uid')?.values ?? [];
  const dn = escapeFilterValue(entry.dn);
  const filter = `(|(member=${dn})(uniqueMember=${dn})${uids.map((uid) => `(memberUid=${escapeFilterValue(uid)})`).join('')})`;
  const { data, error } = useQuery({
    queryKey: [...key, 'groups', filter],
    queryFn: () => directory.search({ filter }),
    refetchOnWindowFocus: false,
  });
  const values = data?.nodes.map((node) => node.dn) ?? [];
  const gaps = [
    ...(data?.gaps ?? []),
    ...(data?.hasMore ? ['Only the first are shown.'] : []),
    ...(error && !isOutage(error) ? [error.message] : []),
  ];
  const groups = {
    name: 'Member of',
    values,
    operational: false,
    unknown: false,
    holdsDns: true,
    secret: false,
  };
  return (
    <>
      {values.length > 0 && <AttributeTable label="Groups" attributes={[groups]} onOpen={onOpen} />}
      {gaps.length > 0 && (
        <LimitNotice limit={limitAmong(gaps)} as={directory.as} className="m-4 text-xs">
          Its groups are not all known. <Prose text={gaps.join(' ')} />
        </LimitNotice>
      )}
    </>
  );
}

export function EntryView({ entry, onOpen, onStart }: EntryViewProps): ReactNode {
  const { directory } = useLiveDirectory();
  return (
    <>
      <EntryHeader dn={entry.dn}>
        <EntryActions dn={entry.dn} onStart={onStart} />
      </EntryHeader>
      {/* On a phone the account's state and Unlock come first. */}
      <div className="max-sm:order-1">
        <AttributeTable attributes={entry.attributes} onOpen={onOpen} />
        <MemberOf entry={entry} onOpen={onOpen} />
      </div>
      {!directory.isProxied && (
        <>
          <PasswordPolicyPanel dn={entry.dn} />
          <div className="max-sm:order-2">
            <EntryHistoryPanel dn={entry.dn} />
          </div>
        </>
      )}
    </>
  );
}
