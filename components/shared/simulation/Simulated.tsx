'use client';
import type { UseQueryResult } from '@tanstack/react-query';
import { useEffect, useState, useSyncExternalStore, type ReactNode } from 'react';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { Loading } from '@/components/ui/Loading';
import { Prose } from '@/components/ui/text/Prose';
import { SeedRefusal } from './SeedRefusal';
import { useSimulation } from './use-simulation';

const TASKS = {
  reading: 'Reading the dataset…',
  seeding: 'Loading the dataset as ldapadd would…',
  simulating: 'Simulating…',
};
const SPINNER_DELAY_MS = 400;
/** A pane has no padding of its own, and a page has. */
const MARGIN = 'in-data-panes:m-3';

function SimulationProgress(): ReactNode {
  const { client } = useSimulation();
  const progress = useSyncExternalStore(client.subscribe, client.progress, client.progress);
  const label = TASKS[progress?.task ?? 'simulating'];
  return <Loading label={label} progress={progress?.share} onCancel={client.cancel} />;
}

function useIsSlow(isActive: boolean): boolean {
  const [hasLasted, setHasLasted] = useState(false);
  useEffect(() => {
    if (!isActive) return;
    const timer = setTimeout(() => setHasLasted(true), SPINNER_DELAY_MS);
    return () => {
      clearTimeout(timer);
      setHasLasted(false);
    };
  }, [isActive]);
  return isActive && hasLasted;
}

/** For an action that runs in the worker. It shows only if that takes a while. */
export function SlowProgress({ isActive }: { isActive: boolean }): ReactNode {
  return useIsSlow(isActive) && <SimulationProgress />;
}

export interface SimulatedProps<T> {
  query: UseQueryResult<T>;
  children: (answer: T) => ReactNode;
}

/** The answer of a query, or its progress, or why there is none. A quick answer never flashes a spinner. */
export function Simulated<T>({ query, children }: SimulatedProps<T>): ReactNode {
  const isSlow = useIsSlow(query.isFetching);
  if (isSlow) return <SimulationProgress />;
  if (!query.error) return query.data !== undefined && children(query.data);
  if (query.error.name === 'BadQuestion') {
    return (
      <Callout className={MARGIN}>
        The question cannot be asked as it stands.{' '}
        <Prose text={query.error.message.replace(/^[\w.]+: /, '')} />
      </Callout>
    );
  }
  if (query.error.name === 'SeedRefused')
    return <SeedRefusal reason={query.error.message} className={MARGIN} />;
  const retry = (
    <Button size="sm" onClick={() => void query.refetch()}>
      Try again
    </Button>
  );
  return (
    <Callout tone="warn" action={retry} className={MARGIN}>
      <Prose text={query.error.message} />
    </Callout>
  );
}
