'use client';
import { keepPreviousData, skipToken, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { QueryInput, QueryName, QueryOutput } from '@/lib/explore/explorer';
import { NEVER_STALE } from '@/components/ui/never-stale';
import type { SimulationClient } from './simulation-client';

type Run = <Name extends QueryName>(
  name: Name,
  input: QueryInput<Name>,
  signal?: AbortSignal,
) => Promise<QueryOutput<Name>>;

export interface Simulation {
  readonly client: SimulationClient;
  /** Changes with the draft, the dataset and the traffic. */
  readonly version: string;
  readonly run: Run;
  /** For a long query that nobody waits for. Other queries go ahead of it. */
  readonly runInBackground: Run;
}

export const SimulationContext = createContext<Simulation | undefined>(undefined);

export function useSimulation(): Simulation {
  const simulation = use(SimulationContext);
  if (!simulation) throw new Error('useSimulation needs a SimulationProvider around it.');
  return simulation;
}

/**
 * Asks the worker about the unsaved draft. The last answer stays until the next arrives. Without input it
 * asks nothing.
 */
export function useSimulated<Name extends QueryName>(
  name: Name,
  input: QueryInput<Name> | undefined,
): UseQueryResult<QueryOutput<Name>> {
  const { version, run } = useSimulation();
  return useQuery<QueryOutput<Name>>({
    ...NEVER_STALE,
    queryKey: ['simulation', version, name, input],
    queryFn: input === undefined ? skipToken : ({ signal }) => run(name, input, signal),
    placeholderData: input === undefined ? undefined : keepPreviousData,
  });
}
