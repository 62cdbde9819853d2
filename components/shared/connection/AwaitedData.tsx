import type { ReactNode } from 'react';
import { isOutage } from '@/components/api/errors';
import { ErrorCallout } from '@/components/ui/Callout';
import { Loading } from '@/components/ui/Loading';

/** Stands in for data that is not there. An outage has its own banner. */
export function AwaitedData({ error }: { error: Error | null }): ReactNode {
  if (!error) return <Loading />;
  return isOutage(error) ? <Loading label="Waiting for the server…" /> : <ErrorCallout error={error} />;
}
