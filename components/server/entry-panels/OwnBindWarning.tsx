import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import { isWithin } from '@/lib/ldap/dn/normal-dn';
import { statusQuery } from '@/components/api/server/servers';
import { useServer } from '@/components/shared/connection/use-server';
import { Callout } from '@/components/ui/Callout';
import { readableDn } from '@/components/ui/text/readable-dn';

interface OwnBindWarningProps {
  dn: string;
  /** Whether the action reaches the entries below `dn` too. */
  withSubtree?: boolean;
  /** What follows from the action, in a sentence. */
  children: ReactNode;
}

/** Warns of an action on the account that the console itself binds as. */
export function OwnBindWarning({ dn, withSubtree, children }: OwnBindWarningProps): ReactNode {
  const bound = useQuery(statusQuery(useServer())).data?.dn;
  if (!bound) return null;
  const [own, target] = [comparableDn(bound), comparableDn(dn)];
  return (
    (withSubtree ? isWithin(own, target) : own === target) && (
      <Callout tone="danger">
        The console binds as {readableDn(bound)}. {children}
      </Callout>
    )
  );
}
