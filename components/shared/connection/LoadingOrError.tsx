import type { ReactNode } from 'react';
import { isOutage } from '@/components/api/errors';
import { ErrorCallout } from '@/components/ui/Callout';
import { Loading } from '@/components/ui/Loading';

/** Shown while data is missing. An outage counts as loading, since it has its own banner. */
export function LoadingOrError({ error }: { error: Error | null }): ReactNode {
  if (!error) return <Loading />;
  return isOutage(error) ? <Loading label="Waiting for the server…" /> : <ErrorCallout error={error} />;
}
