import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { limitsLines, OLC_LIMITS_CAUTION, type ServerLimit } from '@/lib/ldap/limits-line';
import { statusQuery } from '@/components/api/server/servers';
import { Callout } from '@/components/ui/Callout';
import { CopyButton } from '@/components/ui/CopyButton';
import { Disclosure } from '@/components/ui/layout/Disclosure';
import { Prose } from '@/components/ui/text/Prose';
import { useServer } from './use-server';

interface LimitNoticeProps {
  /** Absent if something else left entries out. */
  limit: ServerLimit | undefined;
  /** Who searched, if not the bind itself. */
  as?: string;
  className?: string;
  children: ReactNode;
}

function Line({ syntax, text }: { syntax: string; text: string }): ReactNode {
  return (
    <div className="flex items-start rounded-md border bg-surface pl-2">
      <code className="min-w-0 flex-1 py-1.5">{text}</code>
      <CopyButton label={`Copy the line for ${syntax}`} text={text} />
    </div>
  );
}

/** Says that a list is incomplete, and offers the setting that lifts the server's limit. */
export function LimitNotice({ limit, as, className, children }: LimitNoticeProps): ReactNode {
  const bound = useQuery(statusQuery(useServer())).data?.dn;
  const identity = as ?? bound;
  const lines = limit && identity !== undefined && limitsLines(identity, limit);
  return (
    <Callout tone="warn" className={className}>
      {children}
      {lines && (
        <Disclosure summary="Show the line that lifts the limit" className="mt-1 text-xs font-medium">
          <div className="mt-1 flex flex-col gap-1 text-xs">
            <p>
              <Prose
                text={`For ${identity ? 'this identity' : 'all anonymous clients'}, make this the database’s first \`limits\` line:`}
              />
            </p>
            <Line syntax="slapd.conf" text={lines.conf} />
            <p>
              <Prose text={`Or give it this in cn=config. ${OLC_LIMITS_CAUTION}`} />
            </p>
            <Line syntax="cn=config" text={lines.olc} />
          </div>
        </Disclosure>
      )}
    </Callout>
  );
}
