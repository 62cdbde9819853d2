'use client';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { draftId } from '@/components/shared/draft/draft-id';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { SimulationClient } from './simulation-client';
import { SimulationContext, type Simulation } from './use-simulation';

interface SimulationOfProps {
  draft: Snapshot;
  datasetUrl?: string;
  isSeed?: boolean;
  trafficUrl?: string;
  children: ReactNode;
}

/** Holds one worker, which starts at the first question. */
export function SimulationOf({
  draft,
  datasetUrl,
  isSeed = false,
  trafficUrl,
  children,
}: SimulationOfProps): ReactNode {
  const [client] = useState(() => new SimulationClient());
  useEffect(() => client.cancel, [client]);

  const simulation = useMemo<Simulation>(() => {
    const source = { draft, datasetUrl, isSeed, trafficUrl };
    return {
      client,
      version: `${draftId(draft)} ${datasetUrl} ${isSeed} ${trafficUrl}`,
      run: (name, input, signal) => client.run(source, name, input, signal),
      runInBackground: (name, input, signal) => client.runInBackground(source, name, input, signal),
    };
  }, [client, draft, datasetUrl, isSeed, trafficUrl]);
  return <SimulationContext value={simulation}>{children}</SimulationContext>;
}

/** All screens of a workspace share one simulation. */
export function SimulationProvider({ children }: { children: ReactNode }): ReactNode {
  const { draft, dataset, traffic } = useWorkspace();
  return (
    <SimulationOf draft={draft} datasetUrl={dataset?.url} isSeed={!!dataset?.seed} trafficUrl={traffic?.url}>
      {children}
    </SimulationOf>
  );
}
