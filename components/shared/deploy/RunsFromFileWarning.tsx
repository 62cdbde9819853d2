import type { ReactNode } from 'react';
import { Callout } from '@/components/ui/Callout';
import { Prose } from '@/components/ui/text/Prose';

/** For a server that was started from a slapd.conf alone. */
export function RunsFromFileWarning({
  isSandbox,
  className,
}: {
  isSandbox: boolean;
  className?: string;
}): ReactNode {
  const text = isSandbox
    ? 'This is a sandbox: changes end with it, and it takes none that would touch the host.'
    : 'This server runs from a `slapd.conf`, so changes to its cn=config vanish when it restarts. For a lasting one, open the file with `slapd-console serve FILE` and use Write to disk.';
  return (
    <Callout tone={isSandbox ? 'neutral' : 'warn'} className={className}>
      <Prose text={text} />
    </Callout>
  );
}
