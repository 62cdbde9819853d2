'use client';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { draftId } from '@/components/shared/draft/draft-id';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { SimulationClient } from './simulation-client';
import { SimulationContext, type Simulation } from './use-simulation';

/** Holds one worker for all screens of a workspace. It starts at the first question. */
export function SimulationProvider({ children }: { children: ReactNode }): ReactNode {
  const { draft, dataset } = useWorkspace();
  const datasetUrl = dataset?.url;
  const isSeed = !!dataset?.seed;
  const [client] = useState(() => new SimulationClient());
  useEffect(() => client.cancel, [client]);

  const simulation = useMemo<Simulation>(() => {
    const source = { draft, datasetUrl, isSeed };
    return {
      client,
      version: `${draftId(draft)} ${datasetUrl} ${isSeed}`,
      run: (name, input, signal) => client.run(source, name, input, signal),
    };
  }, [client, draft, datasetUrl, isSeed]);
  return <SimulationContext value={simulation}>{children}</SimulationContext>;
}
